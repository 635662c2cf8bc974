# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [-0.0398, -0.0415, 2.1707]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.6574, 0.2297, 0, 0, 0, 0.0183], shapes: [{box: [0.47, 0.64, 0.71], pose: [0.235, 0, 0.355]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.01]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.325]}, {box: [0.47, 0.02, 1.34], pose: [0.235, -0.33, 0.67]}, {box: [0.47, 0.02, 1.34], pose: [0.235, 0.33, 0.67]}, {box: [0.02, 0.68, 1.34], pose: [0.48, 0, 0.67]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0043, 0.2982, 1.1], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0022, 0.3257, 0.785], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9157, 0.3099, 1.13], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9715, 0.4078, 1.13], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9184, 0.3394, 0.815], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9208, 0.231, 0.815], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.71], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.025], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
