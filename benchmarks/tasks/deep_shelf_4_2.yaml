# The target is behind three cans in a narrow bay, and one small stand is all the room to park them.
robot: panda
objects:
  shelf: {pose: [0.4902, -0.1734, 0, 0, 0, -0.34], shapes: [{box: [0.3, 0.34, 0.35], pose: [0.15, 0, 0.175]}, {box: [0.3, 0.02, 0.7], pose: [0.15, 0.16, 0.35]}, {box: [0.3, 0.02, 0.7], pose: [0.15, -0.16, 0.35]}, {box: [0.02, 0.34, 0.7], pose: [0.31, 0, 0.35]}, {box: [0.3, 0.3, 0.02], pose: [0.15, 0, 0.6]}]}
  stand: {box: [0.12, 0.26, 0.3], pose: [0.2868, 0.4096, 0.15, 0, 0, -0.34]}
  coaster: {box: [0.07, 0.07, 0.3], pose: [-0.0346, -0.4988, 0.15, 0, 0, -0.34]}
  can1: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.5285, -0.1851, 0.445], movable: true, grasps: [side]}
  can2: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.5914, -0.2023, 0.445], movable: true, grasps: [side]}
  can3: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.6491, -0.2339, 0.445], movable: true, grasps: [side]}
  target: {cylinder: {radius: 0.025, height: 0.12}, pose: [0.713, -0.2483, 0.41], grasps: [side]}
goal: (on target coaster)
