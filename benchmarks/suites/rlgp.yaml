about: R-LGP beside the Reachability Tree on mobile manipulation.
algorithms: [rlgp, reachability_tree]
families: [hsr_clearing_1, hsr_clearing_3, hsr_sorting_2, hsr_sorting_4, pr2_pickplace_3, pr2_sorting_4,
           pddlstream_packed_3, pddlstream_packed_5]
