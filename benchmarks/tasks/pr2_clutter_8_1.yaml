# Side grasps only, and in each booth taller sticks stand before shorter ones, which constrains the order.
robot: pr2
start:
  base: [-0.079, -0.0289, 1.8651]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  table1: {pose: [1.9329, -0.9364, 0, 0, 0, -0.1276], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  red_table: {pose: [-1.4487, -1.1844, 0, 0, 0, -2.7741], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  table2: {pose: [2.2379, 0.9394, 0, 0, 0, 0.3134], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  blue_table: {pose: [-1.4621, 1.2039, 0, 0, 0, 2.8269], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  red1: {cylinder: {radius: 0.015, height: 0.27}, pose: [1.9022, -0.9262, 0.835], movable: true, grasps: [side]}
  blue1: {cylinder: {radius: 0.015, height: 0.21}, pose: [2.2782, 0.9583, 0.805], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.33}, pose: [1.8274, -0.9126, 0.865], movable: true, grasps: [side]}
  blue2: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0543, -0.9603, 0.775], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.3515, 0.9766, 0.775], movable: true, grasps: [side]}
  blue3: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9797, -0.9377, 0.805], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.33}, pose: [2.1388, 0.8955, 0.865], movable: true, grasps: [side]}
  blue4: {cylinder: {radius: 0.015, height: 0.27}, pose: [2.2103, 0.9386, 0.835], movable: true, grasps: [side]}
goal: (and (on red1 red_table) (on blue1 blue_table) (on red2 red_table) (on blue2 blue_table) (on red3 red_table) (on blue3 blue_table) (on red4 red_table) (on blue4 blue_table))
