# Two full stands exchange their blocks, and there is room to park just one.
robot: panda
objects:
  left_stand: {box: [0.15, 0.21, 0.1], pose: [0.3141, 0.3891, 0.05, 0, 0, 0.8916]}
  left1: {box: [0.12, 0.045, 0.05], pose: [0.3732, 0.3413, 0.125, 0, 0, 0.8916], movable: true, grasps: [top]}
  left2: {box: [0.12, 0.045, 0.05], pose: [0.3141, 0.3891, 0.125, 0, 0, 0.8916], movable: true, grasps: [top]}
  left3: {box: [0.12, 0.045, 0.05], pose: [0.2549, 0.4368, 0.125, 0, 0, 0.8916], movable: true, grasps: [top]}
  right_stand: {box: [0.15, 0.21, 0.1], pose: [0.3673, -0.3393, 0.05, 0, 0, -0.7457]}
  right1: {box: [0.12, 0.045, 0.05], pose: [0.3157, -0.3951, 0.125, 0, 0, -0.7457], movable: true, grasps: [top]}
  right2: {box: [0.12, 0.045, 0.05], pose: [0.3673, -0.3393, 0.125, 0, 0, -0.7457], movable: true, grasps: [top]}
  right3: {box: [0.12, 0.045, 0.05], pose: [0.4189, -0.2834, 0.125, 0, 0, -0.7457], movable: true, grasps: [top]}
  spare_stand: {box: [0.15, 0.07, 0.1], pose: [0.5, -0.0043, 0.05, 0, 0, -0.0087]}
regions:
  left: {parent: left_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  right: {parent: right_stand, pose: [0, 0, 0.05], size: [0.15, 0.21]}
  spare: {parent: spare_stand, pose: [0, 0, 0.05], size: [0.15, 0.07]}
goal: (and (on left1 right) (on left2 right) (on left3 right) (on right1 left) (on right2 left) (on right3 left))
