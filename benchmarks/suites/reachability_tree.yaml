about: The Reachability Tree on its paper's three domains and on its authors' own scenes.
algorithms: [reachability_tree]
families: [kitchen_3, kitchen_4, kitchen_5, nonmonotonic_2, nonmonotonic_3, blocktower_4, blocktower_5, blocktower_6,
           rt_kitchen_5, rt_tower_6]
