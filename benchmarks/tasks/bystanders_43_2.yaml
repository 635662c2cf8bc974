# The three-block kitchen of the same layout, among forty movable jars that do not matter.
robot: panda
domain: kitchen.pddl
start: {joints: {panda_joint1: 0, panda_joint2: -0.785, panda_joint3: 0, panda_joint4: -2.356, panda_joint5: 0, panda_joint6: 1.571, panda_joint7: 0.785, panda_finger_joint1: 0.04}}
objects:
  table: {box: [0.8, 1.6, 0.04], pose: [0.52, 0, -0.02]}
  dish_base: {box: [0.3, 0.3, 0.01], pose: [0.3609, -0.3467, 0.005, 0, 0, -0.4666]}
  sink_base: {box: [0.08, 0.12, 0.02], pose: [0.3832, 0.3781, 0.01, 0, 0, 0.5558]}
  stove_base: {box: [0.145, 0.17, 0.02], pose: [0.5567, 0.0084, 0.01, 0, 0, 0.2709]}
  food1: {box: [0.05, 0.05, 0.05], pose: [0.3095, -0.3671, 0.035, 0, 0, 0.3252], movable: true}
  food2: {box: [0.05, 0.05, 0.05], pose: [0.3906, -0.258, 0.035, 0, 0, 1.2786], movable: true}
  food3: {box: [0.05, 0.05, 0.05], pose: [0.4336, -0.3863, 0.035, 0, 0, 1.9419], movable: true}
  spice1: {box: [0.035, 0.035, 0.06], pose: [0.1995, 0.3744, 0.03, 0, 0, 1.7189], movable: true}
  spice2: {box: [0.035, 0.035, 0.06], pose: [0.2524, -0.5949, 0.03, 0, 0, 1.5734], movable: true}
  spice3: {box: [0.035, 0.035, 0.06], pose: [0.8733, 0.7371, 0.03, 0, 0, 0.887], movable: true}
  spice4: {box: [0.035, 0.035, 0.06], pose: [0.7539, -0.3637, 0.03, 0, 0, 0.4268], movable: true}
  spice5: {box: [0.035, 0.035, 0.06], pose: [0.6008, 0.2939, 0.03, 0, 0, 0.5216], movable: true}
  spice6: {box: [0.035, 0.035, 0.06], pose: [0.5706, 0.6364, 0.03, 0, 0, 1.0477], movable: true}
  spice7: {box: [0.035, 0.035, 0.06], pose: [0.3664, 0.0833, 0.03, 0, 0, 2.9482], movable: true}
  spice8: {box: [0.035, 0.035, 0.06], pose: [0.8877, -0.116, 0.03, 0, 0, 2.4728], movable: true}
  spice9: {box: [0.035, 0.035, 0.06], pose: [0.6188, -0.4346, 0.03, 0, 0, 0.8954], movable: true}
  spice10: {box: [0.035, 0.035, 0.06], pose: [0.6532, -0.3155, 0.03, 0, 0, 0.9561], movable: true}
  spice11: {box: [0.035, 0.035, 0.06], pose: [0.7587, -0.5887, 0.03, 0, 0, 0.117], movable: true}
  spice12: {box: [0.035, 0.035, 0.06], pose: [0.7662, 0.6182, 0.03, 0, 0, 2.0304], movable: true}
  spice13: {box: [0.035, 0.035, 0.06], pose: [0.5474, -0.5934, 0.03, 0, 0, 1.1269], movable: true}
  spice14: {box: [0.035, 0.035, 0.06], pose: [0.4817, 0.54, 0.03, 0, 0, 1.833], movable: true}
  spice15: {box: [0.035, 0.035, 0.06], pose: [0.2075, 0.2448, 0.03, 0, 0, 2.524], movable: true}
  spice16: {box: [0.035, 0.035, 0.06], pose: [0.2207, 0.6436, 0.03, 0, 0, 0.1919], movable: true}
  spice17: {box: [0.035, 0.035, 0.06], pose: [0.6655, -0.2052, 0.03, 0, 0, 1.5103], movable: true}
  spice18: {box: [0.035, 0.035, 0.06], pose: [0.7705, 0.4486, 0.03, 0, 0, 1.01], movable: true}
  spice19: {box: [0.035, 0.035, 0.06], pose: [0.4086, -0.0828, 0.03, 0, 0, 0.4691], movable: true}
  spice20: {box: [0.035, 0.035, 0.06], pose: [0.2243, -0.0711, 0.03, 0, 0, 1.5888], movable: true}
  spice21: {box: [0.035, 0.035, 0.06], pose: [0.3836, -0.7571, 0.03, 0, 0, 1.4153], movable: true}
  spice22: {box: [0.035, 0.035, 0.06], pose: [0.8563, 0.1221, 0.03, 0, 0, 1.437], movable: true}
  spice23: {box: [0.035, 0.035, 0.06], pose: [0.8115, -0.0712, 0.03, 0, 0, 1.998], movable: true}
  spice24: {box: [0.035, 0.035, 0.06], pose: [0.5956, -0.1922, 0.03, 0, 0, 2.2143], movable: true}
  spice25: {box: [0.035, 0.035, 0.06], pose: [0.8022, -0.423, 0.03, 0, 0, 2.4673], movable: true}
  spice26: {box: [0.035, 0.035, 0.06], pose: [0.7279, -0.0168, 0.03, 0, 0, 1.9207], movable: true}
  spice27: {box: [0.035, 0.035, 0.06], pose: [0.2667, -0.6737, 0.03, 0, 0, 2.5318], movable: true}
  spice28: {box: [0.035, 0.035, 0.06], pose: [0.5463, -0.6929, 0.03, 0, 0, 2.2788], movable: true}
  spice29: {box: [0.035, 0.035, 0.06], pose: [0.6736, 0.7085, 0.03, 0, 0, 1.7559], movable: true}
  spice30: {box: [0.035, 0.035, 0.06], pose: [0.256, 0.7601, 0.03, 0, 0, 0.5068], movable: true}
  spice31: {box: [0.035, 0.035, 0.06], pose: [0.7655, 0.3512, 0.03, 0, 0, 1.57], movable: true}
  spice32: {box: [0.035, 0.035, 0.06], pose: [0.7217, 0.1866, 0.03, 0, 0, 0.2495], movable: true}
  spice33: {box: [0.035, 0.035, 0.06], pose: [0.6551, -0.7521, 0.03, 0, 0, 2.9056], movable: true}
  spice34: {box: [0.035, 0.035, 0.06], pose: [0.6842, -0.3858, 0.03, 0, 0, 1.4744], movable: true}
  spice35: {box: [0.035, 0.035, 0.06], pose: [0.7447, -0.094, 0.03, 0, 0, 0.1078], movable: true}
  spice36: {box: [0.035, 0.035, 0.06], pose: [0.868, -0.6159, 0.03, 0, 0, 0.1543], movable: true}
  spice37: {box: [0.035, 0.035, 0.06], pose: [0.7135, 0.0663, 0.03, 0, 0, 1.8987], movable: true}
  spice38: {box: [0.035, 0.035, 0.06], pose: [0.2119, 0.0547, 0.03, 0, 0, 2.9523], movable: true}
  spice39: {box: [0.035, 0.035, 0.06], pose: [0.309, 0.6738, 0.03, 0, 0, 2.4325], movable: true}
  spice40: {box: [0.035, 0.035, 0.06], pose: [0.7385, -0.6567, 0.03, 0, 0, 2.621], movable: true}
regions:
  dish: {parent: dish_base, pose: [0, 0, 0.005], size: [0.3, 0.3]}
  sink: {parent: sink_base, pose: [0, 0, 0.01], size: [0.08, 0.12]}
  stove: {parent: stove_base, pose: [0, 0, 0.01], size: [0.145, 0.17]}
goal: (and (cooked food1) (on food1 stove) (cooked food2) (on food2 stove) (cooked food3) (on food3 stove))
