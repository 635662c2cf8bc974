# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [-0.0994, 0.0936, -2.7202]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.74, -0.043, 0, 0, 0, -0.179], shapes: [{box: [0.47, 0.64, 0.703], pose: [0.235, 0, 0.3515]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.003]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.318]}, {box: [0.47, 0.02, 1.333], pose: [0.235, -0.33, 0.6665]}, {box: [0.47, 0.02, 1.333], pose: [0.235, 0.33, 0.6665]}, {box: [0.02, 0.68, 1.333], pose: [0.48, 0, 0.6665]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.119, 0.0053, 1.093], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0698, -0.1861, 0.778], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [2.0181, 0.0275, 1.123], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9661, -0.1191, 1.123], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.961, -0.1535, 0.808], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8691, -0.0867, 0.808], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.703], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.018], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
