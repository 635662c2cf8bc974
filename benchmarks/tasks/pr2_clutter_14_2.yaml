# Side grasps only, and in each booth taller sticks stand before shorter ones, which constrains the order.
robot: pr2
start:
  base: [0.0236, -0.0955, -2.8398]
  joints: {torso_lift_joint: 0.2, r_shoulder_pan_joint: 0, r_shoulder_lift_joint: 1.27, r_upper_arm_roll_joint: 0, r_elbow_flex_joint: -2.09, r_forearm_roll_joint: 0, r_wrist_flex_joint: -0.75, r_wrist_roll_joint: 0, r_gripper_l_finger_joint: 0.3, l_shoulder_pan_joint: 0, l_shoulder_lift_joint: 1.27, l_upper_arm_roll_joint: 0, l_elbow_flex_joint: -2.09, l_forearm_roll_joint: 0, l_wrist_flex_joint: -0.75, l_wrist_roll_joint: 0, l_gripper_l_finger_joint: 0.3, head_pan_joint: 0, head_tilt_joint: 0}
objects:
  table1: {pose: [2.2177, -0.9236, 0, 0, 0, -0.1217], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  red_table: {pose: [-1.6006, -1.0865, 0, 0, 0, -2.8416], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  table2: {pose: [1.9288, 1.0286, 0, 0, 0, 0.2457], shapes: [{box: [0.5, 0.7, 0.04], pose: [0, 0, 0.68]}, {box: [0.4, 0.6, 0.66], pose: [0, 0, 0.33]}, {box: [0.02, 0.34, 0.4], pose: [0.24, 0, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, -0.16, 0.9]}, {box: [0.48, 0.02, 0.4], pose: [-0.01, 0.16, 0.9]}]}
  blue_table: {pose: [-1.5619, 1.1317, 0, 0, 0, 2.5416], shapes: [{box: [0.4, 0.5, 0.04], pose: [0, 0, 0.68]}, {box: [0.3, 0.4, 0.66], pose: [0, 0, 0.33]}]}
  red1: {cylinder: {radius: 0.015, height: 0.21}, pose: [1.9908, 0.982, 0.805], movable: true, grasps: [side]}
  blue1: {cylinder: {radius: 0.015, height: 0.27}, pose: [2.1785, -0.9785, 0.835], movable: true, grasps: [side]}
  red2: {cylinder: {radius: 0.015, height: 0.24}, pose: [1.9197, 1.0906, 0.82], movable: true, grasps: [side]}
  blue2: {cylinder: {radius: 0.015, height: 0.18}, pose: [2.304, -0.8754, 0.79], movable: true, grasps: [side]}
  red3: {cylinder: {radius: 0.015, height: 0.33}, pose: [1.8413, 0.9439, 0.865], movable: true, grasps: [side]}
  blue3: {cylinder: {radius: 0.015, height: 0.3}, pose: [1.8521, 1.0678, 0.85], movable: true, grasps: [side]}
  red4: {cylinder: {radius: 0.015, height: 0.24}, pose: [2.2347, -0.8567, 0.82], movable: true, grasps: [side]}
  blue4: {cylinder: {radius: 0.015, height: 0.3}, pose: [2.1564, -0.8469, 0.85], movable: true, grasps: [side]}
  red5: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.3263, -0.9942, 0.775], movable: true, grasps: [side]}
  blue5: {cylinder: {radius: 0.015, height: 0.15}, pose: [2.0558, 1.0097, 0.775], movable: true, grasps: [side]}
  red6: {cylinder: {radius: 0.015, height: 0.33}, pose: [2.105, -0.9701, 0.865], movable: true, grasps: [side]}
  blue6: {cylinder: {radius: 0.015, height: 0.18}, pose: [1.9932, 1.1106, 0.79], movable: true, grasps: [side]}
  red7: {cylinder: {radius: 0.015, height: 0.21}, pose: [2.2516, -0.9861, 0.805], movable: true, grasps: [side]}
  blue7: {cylinder: {radius: 0.015, height: 0.27}, pose: [1.9156, 0.968, 0.835], movable: true, grasps: [side]}
goal: (and (on red1 red_table) (on blue1 blue_table) (on red2 red_table) (on blue2 blue_table) (on red3 red_table) (on blue3 blue_table) (on red4 red_table) (on blue4 blue_table) (on red5 red_table) (on blue5 blue_table) (on red6 red_table) (on blue6 blue_table) (on red7 red_table) (on blue7 blue_table))
