about: eTAMP with one part taken away at a time.
algorithms: [etamp]
families: [transport_1, transport_2, transport_3, regrasp_1, kitchen_3, kitchen_4, kitchen_5, hsr_drawer_to_shelf_1]
runs: 10
time_limit: 5
rows:
  - {label: whole}
  - {label: uniform sampling, settings: {voronoi: false}}
  - {label: no lessons, settings: {pruning: false, more_skeletons: false}}
  - {label: k = 1 with more on demand, settings: {k: 1}}
  - {label: k = 1, settings: {k: 1, more_skeletons: false}}
  - {label: whole, families: &few [transport_3, regrasp_1], improve_time: 2}
  - {label: uniform sampling, families: *few, improve_time: 2, settings: {voronoi: false}}
