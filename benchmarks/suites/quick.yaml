about: One family for each robot, three runs each.
families: [kitchen_3, hsr_sorting_2, pr2_pickplace_3]
runs: 3
time_limit: 30
