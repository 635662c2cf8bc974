# Side grasps only, and in each booth taller sticks stand before shorter ones, which constrains the order.
robot: pr2
start:
  base: [-0.0364, -0.0724, 1.474]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  table1: {pose: [2.0351, -0.8379, 0, 0, 0, -0.2038], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  red_table: {pose: [-1.6493, -1.1715, 0, 0, 0, -2.8129], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  table2: {pose: [2.0541, 1.0325, 0, 0, 0, 0.3556], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  blue_table: {pose: [-1.485, 1.0655, 0, 0, 0, 2.6225], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  red1: {cylinder: {radius: 0.015, height: 0.3}, pose: [1.982, -0.7626, 0.85], movable: true, grasps: [side]}
  blue1: {cylinder: {radius: 0.015, height: 0.18}, pose: [2.1247, -0.8007, 0.79], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.21}, pose: [2.1158, 1.0011, 0.805], movable: true, grasps: [side]}
  blue2: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.14, -0.9301, 0.775], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.33}, pose: [1.921, -0.8656, 0.865], movable: true, grasps: [side]}
  blue3: {cylinder: {radius: 0.015, height: 0.27}, pose: [2.0414, 0.9717, 0.835], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.21}, pose: [2.068, -0.8989, 0.805], movable: true, grasps: [side]}
  blue4: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.1873, 1.025, 0.775], movable: true, grasps: [side]}
  red5: {cylinder: {radius: 0.015, height: 0.18}, pose: [2.1102, 1.112, 0.79], movable: true, grasps: [side]}
  blue5: {cylinder: {radius: 0.015, height: 0.3}, pose: [1.9697, 1.0602, 0.85], movable: true, grasps: [side]}
  red6: {cylinder: {radius: 0.015, height: 0.24}, pose: [2.0509, -0.7899, 0.82], movable: true, grasps: [side]}
  blue6: {cylinder: {radius: 0.015, height: 0.33}, pose: [1.982, 0.9312, 0.865], movable: true, grasps: [side]}
  red7: {cylinder: {radius: 0.015, height: 0.24}, pose: [2.0378, 1.0886, 0.82], movable: true, grasps: [side]}
  blue7: {cylinder: {radius: 0.015, height: 0.27}, pose: [1.9928, -0.8947, 0.835], movable: true, grasps: [side]}
goal: (and (on red1 red_table) (on blue1 blue_table) (on red2 red_table) (on blue2 blue_table) (on red3 red_table) (on blue3 blue_table) (on red4 red_table) (on blue4 blue_table) (on red5 red_table) (on blue5 blue_table) (on red6 red_table) (on blue6 blue_table) (on red7 red_table) (on blue7 blue_table))
