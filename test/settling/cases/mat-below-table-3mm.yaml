robot: panda
objects:
  table:
    box: [0.6, 1, 0.04]
    pose: [0.55, 0, -0.02]
  block:
    box: [0.04, 0.04, 0.08]
    pose: [0.5, -0.2, 0.04]
  mat:
    box: [0.16, 0.16, 0.002]
    pose: [0.5, 0.25, -0.004]
regions:
  pad:
    parent: mat
    pose: [0, 0, 0.001]
    size: [0.16, 0.16]
goal: (on block pad)
