# The three-block kitchen of the same layout, among forty movable jars that do not matter.
robot: panda
domain: kitchen.pddl
start: {joints: {panda_joint1: 0, panda_joint2: -0.785, panda_joint3: 0, panda_joint4: -2.356, panda_joint5: 0, panda_joint6: 1.571, panda_joint7: 0.785, panda_finger_joint1: 0.04}}
objects:
  table: {box: [0.8, 1.6, 0.04], pose: [0.52, 0, -0.02]}
  dish_base: {box: [0.3, 0.3, 0.01], pose: [0.373, -0.3614, 0.005, 0, 0, -1.0567]}
  sink_base: {box: [0.08, 0.12, 0.02], pose: [0.5364, 0.0093, 0.01, 0, 0, 0.2844]}
  stove_base: {box: [0.145, 0.17, 0.02], pose: [0.3755, 0.3634, 0.01, 0, 0, 0.9976]}
  food1: {box: [0.05, 0.05, 0.05], pose: [0.2698, -0.3235, 0.035, 0, 0, -0.9494], movable: true}
  food2: {box: [0.05, 0.05, 0.05], pose: [0.3364, -0.4565, 0.035, 0, 0, -1.4742], movable: true}
  food3: {box: [0.05, 0.05, 0.05], pose: [0.4326, -0.3181, 0.035, 0, 0, -0.3295], movable: true}
  spice1: {box: [0.035, 0.035, 0.06], pose: [0.7573, 0.2577, 0.03, 0, 0, 1.4118], movable: true}
  spice2: {box: [0.035, 0.035, 0.06], pose: [0.868, 0.524, 0.03, 0, 0, 0.7352], movable: true}
  spice3: {box: [0.035, 0.035, 0.06], pose: [0.5743, 0.7022, 0.03, 0, 0, 2.3569], movable: true}
  spice4: {box: [0.035, 0.035, 0.06], pose: [0.538, 0.6189, 0.03, 0, 0, 2.1429], movable: true}
  spice5: {box: [0.035, 0.035, 0.06], pose: [0.2274, -0.0123, 0.03, 0, 0, 0.6871], movable: true}
  spice6: {box: [0.035, 0.035, 0.06], pose: [0.228, -0.6294, 0.03, 0, 0, 0.6475], movable: true}
  spice7: {box: [0.035, 0.035, 0.06], pose: [0.6704, -0.4941, 0.03, 0, 0, 1.7052], movable: true}
  spice8: {box: [0.035, 0.035, 0.06], pose: [0.1855, 0.2227, 0.03, 0, 0, 2.9409], movable: true}
  spice9: {box: [0.035, 0.035, 0.06], pose: [0.1946, 0.6278, 0.03, 0, 0, 0.4673], movable: true}
  spice10: {box: [0.035, 0.035, 0.06], pose: [0.6529, -0.7311, 0.03, 0, 0, 0.1844], movable: true}
  spice11: {box: [0.035, 0.035, 0.06], pose: [0.6341, -0.3176, 0.03, 0, 0, 1.5843], movable: true}
  spice12: {box: [0.035, 0.035, 0.06], pose: [0.4218, 0.6552, 0.03, 0, 0, 2.5571], movable: true}
  spice13: {box: [0.035, 0.035, 0.06], pose: [0.8841, -0.4204, 0.03, 0, 0, 2.6112], movable: true}
  spice14: {box: [0.035, 0.035, 0.06], pose: [0.5555, -0.6286, 0.03, 0, 0, 2.6432], movable: true}
  spice15: {box: [0.035, 0.035, 0.06], pose: [0.6995, -0.5953, 0.03, 0, 0, 1.1437], movable: true}
  spice16: {box: [0.035, 0.035, 0.06], pose: [0.885, 0.1608, 0.03, 0, 0, 1.7623], movable: true}
  spice17: {box: [0.035, 0.035, 0.06], pose: [0.7301, -0.1794, 0.03, 0, 0, 0.4625], movable: true}
  spice18: {box: [0.035, 0.035, 0.06], pose: [0.6032, -0.1466, 0.03, 0, 0, 1.2104], movable: true}
  spice19: {box: [0.035, 0.035, 0.06], pose: [0.2241, -0.1218, 0.03, 0, 0, 0.1558], movable: true}
  spice20: {box: [0.035, 0.035, 0.06], pose: [0.8184, -0.1927, 0.03, 0, 0, 2.146], movable: true}
  spice21: {box: [0.035, 0.035, 0.06], pose: [0.4071, -0.7208, 0.03, 0, 0, 1.9638], movable: true}
  spice22: {box: [0.035, 0.035, 0.06], pose: [0.8322, 0.7369, 0.03, 0, 0, 1.4384], movable: true}
  spice23: {box: [0.035, 0.035, 0.06], pose: [0.7647, 0.1273, 0.03, 0, 0, 0.89], movable: true}
  spice24: {box: [0.035, 0.035, 0.06], pose: [0.6496, 0.4151, 0.03, 0, 0, 0.3112], movable: true}
  spice25: {box: [0.035, 0.035, 0.06], pose: [0.8381, 0.3898, 0.03, 0, 0, 2.4146], movable: true}
  spice26: {box: [0.035, 0.035, 0.06], pose: [0.696, 0.676, 0.03, 0, 0, 1.0402], movable: true}
  spice27: {box: [0.035, 0.035, 0.06], pose: [0.7716, 0.4986, 0.03, 0, 0, 0.7031], movable: true}
  spice28: {box: [0.035, 0.035, 0.06], pose: [0.394, 0.54, 0.03, 0, 0, 1.3949], movable: true}
  spice29: {box: [0.035, 0.035, 0.06], pose: [0.3255, -0.1071, 0.03, 0, 0, 0.6678], movable: true}
  spice30: {box: [0.035, 0.035, 0.06], pose: [0.2201, 0.523, 0.03, 0, 0, 2.145], movable: true}
  spice31: {box: [0.035, 0.035, 0.06], pose: [0.2244, -0.7047, 0.03, 0, 0, 0.7544], movable: true}
  spice32: {box: [0.035, 0.035, 0.06], pose: [0.3682, 0.7367, 0.03, 0, 0, 0.3064], movable: true}
  spice33: {box: [0.035, 0.035, 0.06], pose: [0.6577, 0.5957, 0.03, 0, 0, 1.4286], movable: true}
  spice34: {box: [0.035, 0.035, 0.06], pose: [0.8312, 0.0191, 0.03, 0, 0, 1.6524], movable: true}
  spice35: {box: [0.035, 0.035, 0.06], pose: [0.531, 0.4731, 0.03, 0, 0, 0.4827], movable: true}
  spice36: {box: [0.035, 0.035, 0.06], pose: [0.8803, -0.2897, 0.03, 0, 0, 1.3996], movable: true}
  spice37: {box: [0.035, 0.035, 0.06], pose: [0.7691, -0.3879, 0.03, 0, 0, 1.0757], movable: true}
  spice38: {box: [0.035, 0.035, 0.06], pose: [0.2738, 0.638, 0.03, 0, 0, 0.2778], movable: true}
  spice39: {box: [0.035, 0.035, 0.06], pose: [0.2077, 0.105, 0.03, 0, 0, 1.5535], movable: true}
  spice40: {box: [0.035, 0.035, 0.06], pose: [0.8769, 0.2796, 0.03, 0, 0, 1.0029], movable: true}
regions:
  dish: {parent: dish_base, pose: [0, 0, 0.005], size: [0.3, 0.3]}
  sink: {parent: sink_base, pose: [0, 0, 0.01], size: [0.08, 0.12]}
  stove: {parent: stove_base, pose: [0, 0, 0.01], size: [0.145, 0.17]}
goal: (and (cooked food1) (on food1 stove) (cooked food2) (on food2 stove) (cooked food3) (on food3 stove))
