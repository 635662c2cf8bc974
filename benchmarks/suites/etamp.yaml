about: eTAMP on its paper's tasks.
algorithms: [etamp]
families: [transport_1, transport_2, transport_3, regrasp_1, kitchen_3, kitchen_4, kitchen_5, hsr_drawer_to_shelf_1]
