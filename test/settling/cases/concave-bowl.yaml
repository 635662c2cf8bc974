robot: hsr
objects:
  counter:
    box: [0.6, 1.5, 0.85]
    pose: [2, 0, 0.425]
  bowl:
    mesh: bowl.obj
    pose: [1.85, -0.4, 0.85]
goal: (holding bowl)
