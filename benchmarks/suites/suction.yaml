about: A UR10 with a suction cup stacks eight cartons in two layers.
families: [ur10_pallet_1, ur10_pallet_2]
