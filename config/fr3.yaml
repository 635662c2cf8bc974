# The Franka Research 3 with the Franka Hand, under the names of franka_ros2.
name: fr3
urdf: ../urdf/fr3.urdf.xacro

arms:
  fr3_arm:
    joints: &arm [fr3_joint1, fr3_joint2, fr3_joint3, fr3_joint4, fr3_joint5, fr3_joint6, fr3_joint7]
    gripper:
      joint: fr3_finger_joint1
      link: fr3_hand
      approach: [0, 0, 1]
      closing: [0, 1, 0]
      tips: [fr3_leftfinger, fr3_rightfinger]
      open: 0.04
      closed: 0

home:
  fr3_joint1: 0
  fr3_joint2: -0.785
  fr3_joint3: 0
  fr3_joint4: -2.356
  fr3_joint5: 0
  fr3_joint6: 1.571
  fr3_joint7: 0.785
  fr3_finger_joint1: 0.04

# The ranges are Franka's safe ones, which some URDFs exceed. The arm faults if a joint nears an end of its range faster
# than `braking` allows. Each acceleration is at most half of that deceleration, and of the hard limit of 10.
limits:
  fr3_joint1: {lower: -2.7437, upper: 2.7437, acceleration: 3, braking: {deceleration: 6, offset: 0.3}}
  fr3_joint2: {lower: -1.7837, upper: 1.7837, acceleration: 1.29, braking: {deceleration: 2.585, offset: 0.2}}
  fr3_joint3: {lower: -2.9007, upper: 2.9007, acceleration: 1.75, braking: {deceleration: 3.5, offset: 0.2}}
  fr3_joint4: {lower: -3.0421, upper: -0.1518, acceleration: 2, braking: {deceleration: 4, offset: 0.3}}
  fr3_joint5: {lower: -2.8065, upper: 2.8065, acceleration: 3.75, braking: {deceleration: 17, offset: 0.35}}
  fr3_joint6: {lower: 0.5445, upper: 4.5169, acceleration: 2.75, braking: {deceleration: 5.5, offset: 0.35}}
  fr3_joint7: {lower: -3.0159, upper: 3.0159, acceleration: 5, braking: {deceleration: 17, offset: 0.35}}
  fr3_finger_joint1: {velocity: 0.05, acceleration: 1}

controllers:
  fr3_arm_controller:
    type: FollowJointTrajectory
    endpoint: fr3_arm_controller/follow_joint_trajectory
    joints: *arm
  franka_gripper:
    type: GripperCommand
    endpoint: franka_gripper/gripper_action
    joints: [fr3_finger_joint1]
    driver: franka_gripper
    max_effort: 40

# Neighbours, and links that cannot meet.
disabled_pairs:
  fr3_link0: [fr3_link1, fr3_link2, fr3_link3, fr3_link4]
  fr3_link1: [fr3_link2, fr3_link3, fr3_link4]
  fr3_link2: [fr3_link3, fr3_link4, fr3_link6]
  fr3_link3: [fr3_link4, fr3_link5, fr3_link6, fr3_link7, fr3_hand, fr3_leftfinger, fr3_rightfinger]
  fr3_link4: [fr3_link5, fr3_link6, fr3_link7, fr3_hand, fr3_leftfinger, fr3_rightfinger]
  fr3_link5: [fr3_link6]
  fr3_link6: [fr3_link7, fr3_hand, fr3_leftfinger, fr3_rightfinger]
  fr3_link7: [fr3_hand, fr3_leftfinger, fr3_rightfinger]
  fr3_hand: [fr3_leftfinger, fr3_rightfinger]
  fr3_leftfinger: [fr3_rightfinger]
