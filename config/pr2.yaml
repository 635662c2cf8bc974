# The Willow Garage PR2. Either arm can be used, one at a time; each includes the torso.
name: pr2
urdf: package://example-robot-data/robots/pr2_description/urdf/pr2.urdf
srdf: package://example-robot-data/robots/pr2_description/srdf/pr2.srdf
base: {frame: odom_combined}

arms:
  right_arm:
    joints: [torso_lift_joint, r_shoulder_pan_joint, r_shoulder_lift_joint, r_upper_arm_roll_joint, r_elbow_flex_joint,
             r_forearm_roll_joint, r_wrist_flex_joint, r_wrist_roll_joint]
    gripper:
      joint: r_gripper_l_finger_joint
      link: r_gripper_palm_link
      approach: [1, 0, 0]
      closing: [0, 1, 0]
      tips: [r_gripper_l_finger_tip_link, r_gripper_r_finger_tip_link]
      open: 0.548
      closed: 0
    carry: &right_tucked
      r_shoulder_pan_joint: 0
      r_shoulder_lift_joint: 1.27
      r_upper_arm_roll_joint: 0
      r_elbow_flex_joint: -2.09
      r_forearm_roll_joint: 0
      r_wrist_flex_joint: -0.75
      r_wrist_roll_joint: 0
  left_arm:
    joints: [torso_lift_joint, l_shoulder_pan_joint, l_shoulder_lift_joint, l_upper_arm_roll_joint, l_elbow_flex_joint,
             l_forearm_roll_joint, l_wrist_flex_joint, l_wrist_roll_joint]
    gripper:
      joint: l_gripper_l_finger_joint
      link: l_gripper_palm_link
      approach: [1, 0, 0]
      closing: [0, 1, 0]
      tips: [l_gripper_l_finger_tip_link, l_gripper_r_finger_tip_link]
      open: 0.548
      closed: 0
    carry: &left_tucked
      l_shoulder_pan_joint: 0
      l_shoulder_lift_joint: 1.27
      l_upper_arm_roll_joint: 0
      l_elbow_flex_joint: -2.09
      l_forearm_roll_joint: 0
      l_wrist_flex_joint: -0.75
      l_wrist_roll_joint: 0

home:
  <<: [*right_tucked, *left_tucked]
  torso_lift_joint: 0.2
  r_gripper_l_finger_joint: 0.3
  l_gripper_l_finger_joint: 0.3
  head_pan_joint: 0
  head_tilt_joint: 0

# The base can do 1 m/s and 2 rad/s; at most half of that leaves room to correct it while tracking.
limits:
  odom_x: {velocity: 0.35, acceleration: 0.35}
  odom_y: {velocity: 0.35, acceleration: 0.35}
  odom_t: {velocity: 0.7, acceleration: 0.7}
  torso_lift_joint: {acceleration: 0.05}
  head_pan_joint: {velocity: 1.5, acceleration: 2}
  head_tilt_joint: {velocity: 1.5, acceleration: 2}
  r_shoulder_pan_joint: {velocity: 1, acceleration: 1}
  r_shoulder_lift_joint: {velocity: 1, acceleration: 1}
  r_upper_arm_roll_joint: {velocity: 1.5, acceleration: 2}
  r_elbow_flex_joint: {velocity: 1.5, acceleration: 2}
  r_forearm_roll_joint: {velocity: 1.5, acceleration: 2}
  r_wrist_flex_joint: {velocity: 1.5, acceleration: 2}
  r_wrist_roll_joint: {velocity: 1.1, acceleration: 2}
  l_shoulder_pan_joint: {velocity: 1, acceleration: 1}
  l_shoulder_lift_joint: {velocity: 1, acceleration: 1}
  l_upper_arm_roll_joint: {velocity: 1.5, acceleration: 2}
  l_elbow_flex_joint: {velocity: 1.5, acceleration: 2}
  l_forearm_roll_joint: {velocity: 1.5, acceleration: 2}
  l_wrist_flex_joint: {velocity: 1.5, acceleration: 2}
  l_wrist_roll_joint: {velocity: 1.1, acceleration: 2}

controllers:
  base_controller:
    type: Twist
    endpoint: base_controller/command
    joints: [odom_x, odom_y, odom_t]
  torso_controller:
    type: FollowJointTrajectory
    endpoint: torso_controller/follow_joint_trajectory
    joints: [torso_lift_joint]
  head_traj_controller:
    type: FollowJointTrajectory
    endpoint: head_traj_controller/follow_joint_trajectory
    joints: [head_pan_joint, head_tilt_joint]
  r_arm_controller:
    type: FollowJointTrajectory
    endpoint: r_arm_controller/follow_joint_trajectory
    joints: [r_shoulder_pan_joint, r_shoulder_lift_joint, r_upper_arm_roll_joint, r_elbow_flex_joint, r_forearm_roll_joint,
             r_wrist_flex_joint, r_wrist_roll_joint]
  r_gripper_controller:
    type: GripperCommand
    endpoint: r_gripper_controller/gripper_action
    joints: [r_gripper_l_finger_joint]
    max_effort: 50
    scale: 0.1642  # the command is the gap in metres: 0.09 at 0.548 rad
  l_arm_controller:
    type: FollowJointTrajectory
    endpoint: l_arm_controller/follow_joint_trajectory
    joints: [l_shoulder_pan_joint, l_shoulder_lift_joint, l_upper_arm_roll_joint, l_elbow_flex_joint, l_forearm_roll_joint,
             l_wrist_flex_joint, l_wrist_roll_joint]
  l_gripper_controller:
    type: GripperCommand
    endpoint: l_gripper_controller/gripper_action
    joints: [l_gripper_l_finger_joint]
    max_effort: 50
    scale: 0.1642  # the command is the gap in metres: 0.09 at 0.548 rad
