name: gantry
urdf: gantry.urdf
arms:
  slides:
    joints: [x, y, z]
    gripper:
      joint: fingers
      link: hand
      approach: [0, 0, -1]
      closing: [0, 1, 0]
      tips: [left_finger, right_finger]
      open: 0.04
      closed: 0
home: {x: 0, y: 0, z: 0.14, fingers: 0.04}
limits:
  x: {acceleration: 1}
  y: {acceleration: 1}
  z: {acceleration: 1}
  fingers: {acceleration: 1}
disabled_pairs:
  hand: [left_finger, right_finger]
  left_finger: [right_finger]
