about: TMIT*'s time to a first plan on its paper's tasks.
algorithms: [tmit_star]
families: [pr2_clutter_3, pr2_clutter_5, pr2_clutter_8, pr2_clutter_14, pr2_shelf_2, pr2_shelf_4, pr2_shelf_swap]
