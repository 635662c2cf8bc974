# The Toyota HSR-B, under the names of its ROS 2 bring-up.
name: hsr
urdf: ../urdf/hsr.urdf.xacro
base: {frame: odom}

arms:
  arm:
    joints: &arm [arm_lift_joint, arm_flex_joint, arm_roll_joint, wrist_flex_joint, wrist_roll_joint]
    closed_form_ik: hsr
    gripper:
      joint: hand_motor_joint
      link: hand_palm_link
      approach: [0, 0, 1]
      closing: [0, 1, 0]
      tips: [hand_l_distal_link, hand_r_distal_link]
      open: 1.2
      closed: 0
      springs: [hand_l_spring_proximal_joint, hand_r_spring_proximal_joint]
    # The hand lies level across the front of the body, with its load over the base.
    carry: &tucked
      arm_lift_joint: 0.05
      arm_flex_joint: -0.05
      arm_roll_joint: -1.57
      wrist_flex_joint: -1.57
      wrist_roll_joint: 0

home:
  <<: *tucked
  hand_motor_joint: 0.3
  head_pan_joint: 0
  head_tilt_joint: 0

# Toyota's working limits. Across its wheels the base manages 0.2 m/s, so x and y together stay within that.
limits:
  odom_x: {velocity: 0.14, acceleration: 0.1}
  odom_y: {velocity: 0.14, acceleration: 0.1}
  odom_t: {velocity: 0.5, acceleration: 0.5}
  arm_lift_joint: {velocity: 0.15, acceleration: 0.15}
  arm_flex_joint: {velocity: 1, acceleration: 1}
  arm_roll_joint: {velocity: 1, acceleration: 1}
  wrist_flex_joint: {velocity: 1, acceleration: 1}
  wrist_roll_joint: {velocity: 1, acceleration: 1}
  head_pan_joint: {velocity: 1, acceleration: 1}
  head_tilt_joint: {velocity: 1, acceleration: 1}
  hand_motor_joint: {acceleration: 20}

controllers:
  omni_base_controller:
    type: FollowJointTrajectory
    endpoint: omni_base_controller/follow_joint_trajectory
    joints: [odom_x, odom_y, odom_t]
  arm_trajectory_controller:
    type: FollowJointTrajectory
    endpoint: arm_trajectory_controller/follow_joint_trajectory
    joints: *arm
  head_trajectory_controller:
    type: FollowJointTrajectory
    endpoint: head_trajectory_controller/follow_joint_trajectory
    joints: [head_tilt_joint, head_pan_joint]
  gripper_controller:
    type: FollowJointTrajectory
    endpoint: gripper_controller/follow_joint_trajectory
    joints: [hand_motor_joint]

# Neighbours, and links that cannot meet. Toyota's SRDF also disables some pairs that can, such as palm and base.
disabled_pairs:
  base_link: [torso_lift_link, head_pan_link, head_tilt_link, head_rgbd_sensor_link, arm_lift_link, arm_flex_link,
              wrist_flex_link]
  base_f_bumper_link: &out_of_the_skirts_way
    [torso_lift_link, head_pan_link, head_tilt_link, head_rgbd_sensor_link, arm_lift_link, arm_flex_link, arm_roll_link,
     wrist_flex_link]
  base_range_sensor_link: *out_of_the_skirts_way
  base_b_bumper_link: &above_the_base
    [torso_lift_link, head_pan_link, head_tilt_link, head_rgbd_sensor_link, arm_lift_link, arm_flex_link, arm_roll_link,
     wrist_flex_link, wrist_roll_link, hand_palm_link, hand_l_spring_proximal_link, hand_r_spring_proximal_link,
     hand_l_distal_link, hand_r_distal_link]
  torso_lift_link: &out_of_the_necks_way
    [head_pan_link, head_tilt_link, head_rgbd_sensor_link, arm_flex_link, arm_roll_link, wrist_flex_link]
  head_pan_link: *out_of_the_necks_way
  head_tilt_link: [head_rgbd_sensor_link]
  arm_lift_link: *above_the_base
  arm_flex_link: &forearm_and_hand
    [arm_roll_link, wrist_flex_link, wrist_roll_link, hand_palm_link, hand_l_spring_proximal_link,
     hand_r_spring_proximal_link, hand_l_distal_link, hand_r_distal_link]
  arm_roll_link: *forearm_and_hand
  wrist_flex_link: *forearm_and_hand
  wrist_roll_link: *forearm_and_hand
  hand_palm_link: *forearm_and_hand
  hand_l_spring_proximal_link: *forearm_and_hand
  hand_r_spring_proximal_link: *forearm_and_hand
  hand_l_distal_link: *forearm_and_hand
