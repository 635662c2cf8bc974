robot: panda
objects:
  table:
    box: [0.6, 1, 0.04]
    pose: [0.55, 0, -0.02]
  block:
    box: [0.05, 0.05, 0.12]
    pose: [0.5, -0.2, 0.06]
  lid:
    box: [0.05, 0.05, 0.02]
    pose: [0.5, -0.2, 0.136]
    movable: true
regions:
  pad:
    parent: table
    pose: [0, 0.25, 0.02]
    size: [0.15, 0.15]
goal: (not (on lid block))
