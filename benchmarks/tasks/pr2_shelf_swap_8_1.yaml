# Green and blue swap levels. Each stands deep in the shelf, behind red sticks that must be passed or moved.
robot: pr2
start:
  base: [0.0665, 0.0913, 0.4788]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  shelf: {pose: [1.6916, -0.1844, 0, 0, 0, -0.1498], shapes: [{box: [0.47, 0.64, 0.707], pose: [0.235, 0, 0.3535]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.007]}, {box: [0.47, 0.64, 0.03], pose: [0.235, 0, 1.322]}, {box: [0.47, 0.02, 1.337], pose: [0.235, -0.33, 0.6685]}, {box: [0.47, 0.02, 1.337], pose: [0.235, 0.33, 0.6685]}, {box: [0.02, 0.68, 1.337], pose: [0.48, 0, 0.6685]}]}
  green: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0346, -0.1688, 1.097], movable: true, grasps: [side]}
  blue: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0562, -0.2012, 0.782], movable: true, grasps: [side]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.955, -0.1395, 1.127], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8301, -0.0639, 1.127], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8345, -0.2226, 1.127], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9593, -0.2315, 1.127], movable: true, grasps: [side]}
  red5: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9714, -0.1963, 0.812], movable: true, grasps: [side]}
  red6: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8751, -0.2897, 0.812], movable: true, grasps: [side]}
  red7: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9989, -0.049, 0.812], movable: true, grasps: [side]}
  red8: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.8835, -0.0866, 0.812], movable: true, grasps: [side]}
regions:
  lower: {parent: shelf, pose: [0.235, 0, 0.707], size: [0.45, 0.62]}
  upper: {parent: shelf, pose: [0.235, 0, 1.022], size: [0.45, 0.62]}
goal: (and (on green lower) (on blue upper))
