# Two full stands exchange their blocks, and there is room to park just one.
robot: panda
objects:
  left_stand: {box: [0.15, 0.21, 0.1], pose: [0.3503, 0.3567, 0.05, 0, 0, 0.7944]}
  left1: {box: [0.12, 0.045, 0.05], pose: [0.4046, 0.3035, 0.125, 0, 0, 0.7944], movable: true, grasps: [top]}
  left2: {box: [0.12, 0.045, 0.05], pose: [0.3503, 0.3567, 0.125, 0, 0, 0.7944], movable: true, grasps: [top]}
  left3: {box: [0.12, 0.045, 0.05], pose: [0.2961, 0.41, 0.125, 0, 0, 0.7944], movable: true, grasps: [top]}
  right_stand: {box: [0.15, 0.21, 0.1], pose: [0.3733, -0.3327, 0.05, 0, 0, -0.728]}
  right1: {box: [0.12, 0.045, 0.05], pose: [0.3227, -0.3894, 0.125, 0, 0, -0.728], movable: true, grasps: [top]}
  right2: {box: [0.12, 0.045, 0.05], pose: [0.3733, -0.3327, 0.125, 0, 0, -0.728], movable: true, grasps: [top]}
  right3: {box: [0.12, 0.045, 0.05], pose: [0.4238, -0.276, 0.125, 0, 0, -0.728], movable: true, grasps: [top]}
  spare_stand: {box: [0.15, 0.07, 0.1], pose: [0.4999, -0.0092, 0.05, 0, 0, -0.0183]}
regions:
  left: {parent: left_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  right: {parent: right_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  spare: {parent: spare_stand, pose: [0, 0, 0.05], size: [0.15, 0.07]}
goal: (and (on left1 right) (on left2 right) (on left3 right) (on right1 left) (on right2 left) (on right3 left))
