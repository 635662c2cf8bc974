about: Every algorithm on every family, twice for each layout.
algorithms: [reachability_tree, etamp, rlgp, tmit_star, coopt]
runs: 6
time_limit: 10
families: [kitchen_3, kitchen_4, kitchen_5, nonmonotonic_2, nonmonotonic_3, blocktower_4, blocktower_5, blocktower_6,
           rt_kitchen_3, rt_kitchen_5, rt_tower_6, transport_1, transport_2, transport_3, regrasp_1, packing_3, packing_5,
           hsr_clearing_1, hsr_clearing_3, hsr_sorting_2, hsr_sorting_4, hsr_delivery_7, hsr_delivery_20, hsr_delivery_50,
           pr2_pickplace_3, pr2_sorting_4, pr2_clutter_3, pr2_clutter_5, pr2_shelf_2, pr2_shelf_4, pddlstream_packed_3,
           pddlstream_packed_5, bystanders_43, cupboard_2, deep_shelf_4, full_surfaces_6, long_rods_3, next_room_1]
