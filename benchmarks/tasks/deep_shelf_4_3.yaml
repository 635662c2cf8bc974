# The target is behind three cans in a narrow bay, and one small stand is all the room to park them.
robot: panda
objects:
  shelf: {pose: [0.5109, -0.0968, 0, 0, 0, -0.1873], shapes: [{box: [0.3, 0.34, 0.35], pose: [0.15, 0, 0.175]}, {box: [0.3, 0.02, 0.7], pose: [0.15, 0.16, 0.35]}, {box: [0.3, 0.02, 0.7], pose: [0.15, -0.16, 0.35]}, {box: [0.02, 0.34, 0.7], pose: [0.31, 0, 0.35]}, {box: [0.3, 0.3, 0.02], pose: [0.15, 0, 0.6]}]}
  stand: {box: [0.12, 0.26, 0.3], pose: [0.2211, 0.4484, 0.15, 0, 0, -0.1873]}
  coaster: {box: [0.07, 0.07, 0.3], pose: [0.0417, -0.4983, 0.15, 0, 0, -0.1873]}
  can1: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.5492, -0.1097, 0.445], movable: true, grasps: [side]}
  can2: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.6129, -0.1226, 0.445], movable: true, grasps: [side]}
  can3: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.6793, -0.1214, 0.445], movable: true, grasps: [side]}
  target: {cylinder: {radius: 0.025, height: 0.12}, pose: [0.7431, -0.1336, 0.41], grasps: [side]}
goal: (on target coaster)
