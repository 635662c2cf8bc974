# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [0.0939, -0.0749, -1.5566]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.5312, -0.1075, 0, 0, 0, -0.248], shapes: [{box: [0.47, 0.64, 0.705], pose: [0.235, 0, 0.3525]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.005]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.32]}, {box: [0.47, 0.02, 1.335], pose: [0.235, -0.33, 0.6675]}, {box: [0.47, 0.02, 1.335], pose: [0.235, 0.33, 0.6675]}, {box: [0.02, 0.68, 1.335], pose: [0.48, 0, 0.6675]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.8939, -0.2087, 1.095], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.8902, -0.1914, 0.78], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7969, -0.2013, 1.125], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.6423, -0.1368, 1.125], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8092, -0.1627, 0.81], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7122, -0.0831, 0.81], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.705], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.02], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
