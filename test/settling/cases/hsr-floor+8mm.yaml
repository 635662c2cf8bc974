robot: hsr
start:
  base: [-0.0336, 0.0224, 0.048]
  joints: {arm_lift_joint: 0.05, arm_flex_joint: -0.05, arm_roll_joint: -1.57, wrist_flex_joint: -1.57, wrist_roll_joint: 0, hand_motor_joint: 0.3, head_pan_joint: 0,
    head_tilt_joint: 0}
objects:
  table:
    pose: [1.8216, -0.1925, 0, 0, 0, -0.2116]
    shapes:
    - box: [0.7, 1.2, 0.04]
      pose: [0, 0, 0.53]
    - box: [0.6, 1.1, 0.51]
      pose: [0, 0, 0.255]
    - box: [0.4, 1.2, 0.35]
      pose: [0.15, 0, 0.725]
  wall:
    pose: [-0.943, 0.5173, 0, 0, 0, -0.0578]
    shapes:
    - box: [0.1, 1.8, 1.3]
      pose: [0, 0, 0.65]
  cabinet:
    pose: [-2.925, 1.0812, 0, 0, 0, -2.9844]
    shapes:
    - box: [0.45, 0.48, 0.4094]
      pose: [0.225, 0, 0.2047]
    - box: [0.45, 0.48, 0.03]
      pose: [0.225, 0, 0.5944]
    - box: [0.45, 0.02, 0.6094]
      pose: [0.225, -0.25, 0.3047]
    - box: [0.45, 0.02, 0.6094]
      pose: [0.225, 0.25, 0.3047]
    - box: [0.02, 0.52, 0.6094]
      pose: [0.46, 0, 0.3047]
  drawer:
    pose: [-3.1226, 1.0499, 0.4294, 0, 0, -2.9844]
    shapes:
    - box: [0.4, 0.44, 0.01]
      pose: [0, 0, -0.005]
    - box: [0.01, 0.46, 0.12]
      pose: [-0.205, 0, 0.05]
    - box: [0.01, 0.46, 0.12]
      pose: [0.205, 0, 0.05]
    - box: [0.4, 0.01, 0.12]
      pose: [0, -0.225, 0.05]
    - box: [0.4, 0.01, 0.12]
      pose: [0, 0.225, 0.05]
    - box: [0.03, 0.52, 0.2]
      pose: [-0.225, 0, 0.07]
    - box: [0.02, 0.02, 0.14]
      pose: [-0.31, 0, 0.07]
    - box: [0.06, 0.02, 0.01]
      pose: [-0.27, 0, 0.005]
    - box: [0.06, 0.02, 0.01]
      pose: [-0.27, 0, 0.135]
    joint:
      type: prismatic
      axis: [-1, 0, 0]
      open: 0.32
      value: 0
    handle: [-0.31, 0, 0.07]
  cup1:
    cylinder: {radius: 0.03, height: 0.1}
    pose: [1.4988, -0.3641, 0.6]
    movable: true
  floor:
    box: [9, 9, 0.1]
    pose: [0, 0, -0.042]
regions:
  inside:
    parent: drawer
    pose: [0, 0, 0]
    size: [0.38, 0.42]
goal: (and (on cup1 inside) (closed drawer))
