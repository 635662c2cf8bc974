about: TMIT*'s cost against time, beside the first plans of the other algorithms.
families: [pr2_clutter_3, pr2_clutter_5, pr2_shelf_2, pr2_shelf_4]
runs: 15
rows:
  - {algorithms: [tmit_star], improve_time: 20}
  - {algorithms: [reachability_tree, etamp, rlgp, coopt]}
