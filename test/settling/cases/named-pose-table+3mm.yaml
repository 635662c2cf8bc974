robot: panda
objects:
  table:
    box: [0.6, 1, 0.04]
    pose: [0.55, 0, -0.017]
  block:
    box: [0.04, 0.04, 0.08]
    pose: [0.5, -0.2, 0.043000000000000003]
regions:
  pad:
    parent: table
    pose: [0, 0.25, 0.02]
    size: [0.15, 0.15]
goal: (at block spot)
poses:
  spot: [0.5, 0.2, 0.04]
