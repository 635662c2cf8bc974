# Two full stands exchange their blocks, and there is room to park just one.
robot: panda
objects:
  left_stand: {box: [0.15, 0.21, 0.1], pose: [0.3879, 0.3155, 0.05, 0, 0, 0.6828]}
  left1: {box: [0.12, 0.045, 0.05], pose: [0.4359, 0.2565, 0.125, 0, 0, 0.6828], movable: true, grasps: [top]}
  left2: {box: [0.12, 0.045, 0.05], pose: [0.3879, 0.3155, 0.125, 0, 0, 0.6828], movable: true, grasps: [top]}
  left3: {box: [0.12, 0.045, 0.05], pose: [0.34, 0.3744, 0.125, 0, 0, 0.6828], movable: true, grasps: [top]}
  right_stand: {box: [0.15, 0.21, 0.1], pose: [0.3314, -0.3744, 0.05, 0, 0, -0.8463]}
  right1: {box: [0.12, 0.045, 0.05], pose: [0.2745, -0.4248, 0.125, 0, 0, -0.8463], movable: true, grasps: [top]}
  right2: {box: [0.12, 0.045, 0.05], pose: [0.3314, -0.3744, 0.125, 0, 0, -0.8463], movable: true, grasps: [top]}
  right3: {box: [0.12, 0.045, 0.05], pose: [0.3883, -0.3241, 0.125, 0, 0, -0.8463], movable: true, grasps: [top]}
  spare_stand: {box: [0.15, 0.07, 0.1], pose: [0.4982, 0.0418, 0.05, 0, 0, 0.0838]}
regions:
  left: {parent: left_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  right: {parent: right_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  spare: {parent: spare_stand, pose: [0, 0, 0.05], size: [0.15, 0.07]}
goal: (and (on left1 right) (on left2 right) (on left3 right) (on right1 left) (on right2 left) (on right3 left))
