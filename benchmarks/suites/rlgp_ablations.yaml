about: R-LGP with straight-line distance in place of the graph, with and without sampled seeds to fall back on.
algorithms: [rlgp]
families: [hsr_clearing_3, hsr_sorting_4, pr2_pickplace_3, pr2_sorting_4]
runs: 10
time_limit: 20
rows:
  - {label: graph}
  - {label: straight lines, settings: {graph: false}}
  - {label: graph and no sampled seeds, settings: {sampled_seeds: false}}
  - {label: straight lines and no sampled seeds, settings: {graph: false, sampled_seeds: false}}
