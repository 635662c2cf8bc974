# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [0.0654, -0.0557, -1.372]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.5523, -0.0794, 0, 0, 0, 0.4382], shapes: [{box: [0.47, 0.64, 0.707], pose: [0.235, 0, 0.3535]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.007]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.322]}, {box: [0.47, 0.02, 1.337], pose: [0.235, -0.33, 0.6685]}, {box: [0.47, 0.02, 1.337], pose: [0.235, 0.33, 0.6685]}, {box: [0.02, 0.68, 1.337], pose: [0.48, 0, 0.6685]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.918, -0.0146, 1.097], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [1.8764, 0.1242, 0.782], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8178, -0.0562, 1.127], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.6857, -0.0899, 1.127], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.721, 0.0223, 1.127], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7637, -0.2152, 1.127], movable: true, grasps: [side]}
  red5: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7907, 0.0769, 0.812], movable: true, grasps: [side]}
  red6: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7679, -0.0475, 0.812], movable: true, grasps: [side]}
  red7: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.7773, 0.2326, 0.812], movable: true, grasps: [side]}
  red8: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.6941, 0.1678, 0.812], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.707], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.022], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
