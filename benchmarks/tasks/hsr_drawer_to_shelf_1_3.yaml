# The body leaves the open drawer only by a top grasp and enters the shelf only by a side grasp. The head must turn
# to it before each pick.
robot: hsr
start:
  base: [-0.0139, 0.0174, 0.2378]
  joints: {arm_lift_joint: 0.05, arm_flex_joint: -0.05, arm_roll_joint: -1.57, wrist_flex_joint: -1.57, wrist_roll_joint: 0, hand_motor_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
domain: sensing.pddl
skills:
  detect: (look ?o)
  pick: (pick ?o)
  place: (place ?o ?s)
objects:
  chest:
    pose: [1.4669, -0.4926, 0.0, 0, 0, -0.2911]
    shapes:
      - {box: [0.45, 0.48, 0.6], pose: [0.225, 0, 0.3]}
  drawer:
    pose: [1.4669, -0.4926, 0.0, 0, 0, -0.2911]
    shapes:
      - {box: [0.34, 0.42, 0.01], pose: [-0.17, 0, 0.345]}
      - {box: [0.02, 0.44, 0.21], pose: [-0.35, 0, 0.445]}
      - {box: [0.34, 0.01, 0.2], pose: [-0.17, -0.215, 0.44]}
      - {box: [0.34, 0.01, 0.2], pose: [-0.17, 0.215, 0.44]}
  table:
    pose: [0.5236, 1.2207, 0.0, 0, 0, 1.1572]
    shapes:
      - {box: [0.5, 0.8, 0.04], pose: [0.25, 0, 0.53]}
      - {box: [0.4, 0.7, 0.51], pose: [0.25, 0, 0.255]}
  rack:
    pose: [-0.7054, -1.3778, 0.0, 0, 0, -2.1985]
    shapes:
      - {box: [0.3, 0.6, 0.75], pose: [0.15, 0, 0.375]}
      - {box: [0.3, 0.6, 0.02], pose: [0.15, 0, 0.99]}
      - {box: [0.3, 0.02, 0.23], pose: [0.15, -0.29, 0.865]}
      - {box: [0.3, 0.02, 0.23], pose: [0.15, 0.29, 0.865]}
      - {box: [0.02, 0.56, 0.23], pose: [0.29, 0, 0.865]}
  body: {box: [0.05, 0.05, 0.16], pose: [1.275, -0.4732, 0.43, 0, 0, -0.1086], movable: true}
  neighbour: {box: [0.2, 0.06, 0.14], pose: [1.3241, -0.3418, 0.42, 0, 0, -0.2911]}
regions:
  table_top: {parent: table, pose: [0.25, 0, 0.55], size: [0.5, 0.8]}
  shelf: {parent: rack, pose: [0.15, 0, 0.75], size: [0.16, 0.4]}
goal: (on body shelf)
