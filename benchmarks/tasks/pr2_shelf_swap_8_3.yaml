# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [0.0892, 0.0428, 0.8116]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.5663, -0.1568, 0, 0, 0, -0.3406], shapes: [{box: [0.47, 0.64, 0.695], pose: [0.235, 0, 0.3475]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 0.995]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.31]}, {box: [0.47, 0.02, 1.325], pose: [0.235, -0.33, 0.6625]}, {box: [0.47, 0.02, 1.325], pose: [0.235, 0.33, 0.6625]}, {box: [0.02, 0.68, 1.325], pose: [0.48, 0, 0.6625]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.9207, -0.1579, 1.085], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.9153, -0.1668, 0.77], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8322, -0.1409, 1.115], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.77, -0.2099, 1.115], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7595, -0.0522, 1.115], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.6815, -0.2018, 1.115], movable: true, grasps: [side]}
  red5: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8189, -0.1471, 0.8], movable: true, grasps: [side]}
  red6: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.6827, -0.0734, 0.8], movable: true, grasps: [side]}
  red7: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7821, -0.258, 0.8], movable: true, grasps: [side]}
  red8: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8974, -0.0788, 0.8], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.695], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.01], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
