# The target is behind three cans in a narrow bay, and one small stand is all the room to park them.
robot: panda
objects:
  shelf: {pose: [0.4697, 0.2231, 0, 0, 0, 0.4435], shapes: [{box: [0.3, 0.34, 0.35], pose: [0.15, 0, 0.175]}, {box: [0.3, 0.02, 0.7], pose: [0.15, 0.16, 0.35]}, {box: [0.3, 0.02, 0.7], pose: [0.15, -0.16, 0.35]}, {box: [0.02, 0.34, 0.7], pose: [0.31, 0, 0.35]}, {box: [0.3, 0.3, 0.02], pose: [0.15, 0, 0.6]}]}
  stand: {box: [0.12, 0.26, 0.3], pose: [-0.0859, 0.4926, 0.15, 0, 0, 0.4435]}
  coaster: {box: [0.07, 0.07, 0.3], pose: [0.3276, -0.3778, 0.15, 0, 0, 0.4435]}
  can1: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.507, 0.2378, 0.445], movable: true, grasps: [side]}
  can2: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.5621, 0.2734, 0.445], movable: true, grasps: [side]}
  can3: {cylinder: {radius: 0.028, height: 0.19}, pose: [0.6225, 0.2978, 0.445], movable: true, grasps: [side]}
  target: {cylinder: {radius: 0.025, height: 0.12}, pose: [0.6837, 0.3203, 0.41], grasps: [side]}
goal: (on target coaster)
