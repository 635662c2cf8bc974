robot: panda
objects:
  table:
    box: [0.6, 1, 0.04]
    pose: [0.55, 0, -0.02]
  block:
    box: [0.04, 0.04, 0.08]
    pose: [0.5, -0.2, 0.04]
  ramp:
    box: [0.2, 0.2, 0.01]
    pose: [0.5, 0.25, 0.05, 0.1571, 0, 0]
regions:
  pad:
    parent: ramp
    pose: [0, 0, 0.005]
    size: [0.18, 0.18]
goal: (on block pad)
