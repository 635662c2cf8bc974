# The three-block kitchen of the same layout, among forty movable jars that do not matter.
robot: panda
domain: kitchen.pddl
start: {joints: {panda_joint1: 0, panda_joint2: -0.785, panda_joint3: 0, panda_joint4: -2.356, panda_joint5: 0, panda_joint6: 1.571, panda_joint7: 0.785, panda_finger_joint1: 0.04}}
objects:
  table: {box: [0.8, 1.6, 0.04], pose: [0.52, 0, -0.02]}
  dish_base: {box: [0.3, 0.3, 0.01], pose: [0.536, 0.0048, 0.005, 0, 0, -0.0691]}
  sink_base: {box: [0.08, 0.12, 0.02], pose: [0.3875, 0.3591, 0.01, 0, 0, 0.7512]}
  stove_base: {box: [0.145, 0.17, 0.02], pose: [0.3883, -0.3833, 0.01, 0, 0, -0.8171]}
  food1: {box: [0.05, 0.05, 0.05], pose: [0.5577, -0.0399, 0.035, 0, 0, -2.0995], movable: true}
  food2: {box: [0.05, 0.05, 0.05], pose: [0.4663, 0.0467, 0.035, 0, 0, -3.0404], movable: true}
  food3: {box: [0.05, 0.05, 0.05], pose: [0.5931, 0.1059, 0.035, 0, 0, -0.8825], movable: true}
  spice1: {box: [0.035, 0.035, 0.06], pose: [0.2122, -0.7364, 0.03, 0, 0, 0.0256], movable: true}
  spice2: {box: [0.035, 0.035, 0.06], pose: [0.6112, -0.262, 0.03, 0, 0, 0.77], movable: true}
  spice3: {box: [0.035, 0.035, 0.06], pose: [0.3364, -0.5722, 0.03, 0, 0, 2.0117], movable: true}
  spice4: {box: [0.035, 0.035, 0.06], pose: [0.3645, 0.5337, 0.03, 0, 0, 1.5336], movable: true}
  spice5: {box: [0.035, 0.035, 0.06], pose: [0.8774, -0.4908, 0.03, 0, 0, 0.3779], movable: true}
  spice6: {box: [0.035, 0.035, 0.06], pose: [0.2757, 0.7341, 0.03, 0, 0, 2.0458], movable: true}
  spice7: {box: [0.035, 0.035, 0.06], pose: [0.882, -0.7464, 0.03, 0, 0, 2.5625], movable: true}
  spice8: {box: [0.035, 0.035, 0.06], pose: [0.8224, -0.6489, 0.03, 0, 0, 0.5189], movable: true}
  spice9: {box: [0.035, 0.035, 0.06], pose: [0.7202, -0.6775, 0.03, 0, 0, 2.037], movable: true}
  spice10: {box: [0.035, 0.035, 0.06], pose: [0.6996, 0.6117, 0.03, 0, 0, 1.622], movable: true}
  spice11: {box: [0.035, 0.035, 0.06], pose: [0.4302, -0.6267, 0.03, 0, 0, 0.8049], movable: true}
  spice12: {box: [0.035, 0.035, 0.06], pose: [0.2716, 0.023, 0.03, 0, 0, 0.0784], movable: true}
  spice13: {box: [0.035, 0.035, 0.06], pose: [0.7127, 0.756, 0.03, 0, 0, 0.4367], movable: true}
  spice14: {box: [0.035, 0.035, 0.06], pose: [0.3225, 0.6323, 0.03, 0, 0, 2.1765], movable: true}
  spice15: {box: [0.035, 0.035, 0.06], pose: [0.7125, -0.3773, 0.03, 0, 0, 2.1121], movable: true}
  spice16: {box: [0.035, 0.035, 0.06], pose: [0.5724, -0.6184, 0.03, 0, 0, 1.9324], movable: true}
  spice17: {box: [0.035, 0.035, 0.06], pose: [0.4523, 0.585, 0.03, 0, 0, 1.044], movable: true}
  spice18: {box: [0.035, 0.035, 0.06], pose: [0.2533, 0.3564, 0.03, 0, 0, 1.3644], movable: true}
  spice19: {box: [0.035, 0.035, 0.06], pose: [0.1812, -0.5918, 0.03, 0, 0, 1.5308], movable: true}
  spice20: {box: [0.035, 0.035, 0.06], pose: [0.6102, 0.735, 0.03, 0, 0, 2.1513], movable: true}
  spice21: {box: [0.035, 0.035, 0.06], pose: [0.6126, 0.3066, 0.03, 0, 0, 0.8041], movable: true}
  spice22: {box: [0.035, 0.035, 0.06], pose: [0.6483, -0.4278, 0.03, 0, 0, 2.4105], movable: true}
  spice23: {box: [0.035, 0.035, 0.06], pose: [0.7426, 0.6781, 0.03, 0, 0, 2.2973], movable: true}
  spice24: {box: [0.035, 0.035, 0.06], pose: [0.6652, -0.5454, 0.03, 0, 0, 1.132], movable: true}
  spice25: {box: [0.035, 0.035, 0.06], pose: [0.5852, 0.4595, 0.03, 0, 0, 1.7503], movable: true}
  spice26: {box: [0.035, 0.035, 0.06], pose: [0.7816, -0.749, 0.03, 0, 0, 1.3014], movable: true}
  spice27: {box: [0.035, 0.035, 0.06], pose: [0.3253, 0.2092, 0.03, 0, 0, 2.7185], movable: true}
  spice28: {box: [0.035, 0.035, 0.06], pose: [0.7602, -0.2629, 0.03, 0, 0, 1.5463], movable: true}
  spice29: {box: [0.035, 0.035, 0.06], pose: [0.298, -0.2073, 0.03, 0, 0, 1.3866], movable: true}
  spice30: {box: [0.035, 0.035, 0.06], pose: [0.8528, 0.3843, 0.03, 0, 0, 0.7786], movable: true}
  spice31: {box: [0.035, 0.035, 0.06], pose: [0.8406, 0.4692, 0.03, 0, 0, 2.6003], movable: true}
  spice32: {box: [0.035, 0.035, 0.06], pose: [0.1941, -0.0942, 0.03, 0, 0, 0.0877], movable: true}
  spice33: {box: [0.035, 0.035, 0.06], pose: [0.2428, 0.543, 0.03, 0, 0, 2.2248], movable: true}
  spice34: {box: [0.035, 0.035, 0.06], pose: [0.8106, 0.0104, 0.03, 0, 0, 0.3316], movable: true}
  spice35: {box: [0.035, 0.035, 0.06], pose: [0.1943, -0.2953, 0.03, 0, 0, 2.4037], movable: true}
  spice36: {box: [0.035, 0.035, 0.06], pose: [0.1689, 0.5735, 0.03, 0, 0, 0.9273], movable: true}
  spice37: {box: [0.035, 0.035, 0.06], pose: [0.2018, 0.2071, 0.03, 0, 0, 1.7768], movable: true}
  spice38: {box: [0.035, 0.035, 0.06], pose: [0.8214, -0.2231, 0.03, 0, 0, 2.9318], movable: true}
  spice39: {box: [0.035, 0.035, 0.06], pose: [0.1951, 0.7338, 0.03, 0, 0, 2.8391], movable: true}
  spice40: {box: [0.035, 0.035, 0.06], pose: [0.5151, 0.6616, 0.03, 0, 0, 0.8412], movable: true}
regions:
  dish: {parent: dish_base, pose: [0, 0, 0.005], size: [0.3, 0.3]}
  sink: {parent: sink_base, pose: [0, 0, 0.01], size: [0.08, 0.12]}
  stove: {parent: stove_base, pose: [0, 0, 0.01], size: [0.145, 0.17]}
goal: (and (cooked food1) (on food1 stove) (cooked food2) (on food2 stove) (cooked food3) (on food3 stove))
