# The Franka Emika Panda, under the names of MoveIt's panda_moveit_config.
name: panda
urdf: package://example-robot-data/robots/panda_description/urdf/panda.urdf

arms:
  panda_arm:
    joints: &arm [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6, panda_joint7]
    gripper:
      joint: panda_finger_joint1
      link: panda_hand
      approach: [0, 0, 1]
      closing: [0, 1, 0]
      tips: [panda_leftfinger, panda_rightfinger]
      open: 0.04
      closed: 0

home:
  panda_joint1: 0
  panda_joint2: -0.785
  panda_joint3: 0
  panda_joint4: -2.356
  panda_joint5: 0
  panda_joint6: 1.571
  panda_joint7: 0.785
  panda_finger_joint1: 0.04

# The ranges are Franka's safe ones, which some URDFs exceed. Accelerations are a quarter of the hard limits.
limits:
  panda_joint1: {lower: -2.8973, upper: 2.8973, acceleration: 3.75}
  panda_joint2: {lower: -1.7628, upper: 1.7628, acceleration: 1.875}
  panda_joint3: {lower: -2.8973, upper: 2.8973, acceleration: 2.5}
  panda_joint4: {lower: -3.0718, upper: -0.0698, acceleration: 3.125}
  panda_joint5: {lower: -2.8973, upper: 2.8973, acceleration: 3.75}
  panda_joint6: {lower: -0.0175, upper: 3.7525, acceleration: 5}
  panda_joint7: {lower: -2.8973, upper: 2.8973, acceleration: 5}
  panda_finger_joint1: {velocity: 0.1, acceleration: 1}

controllers:
  panda_arm_controller:
    type: FollowJointTrajectory
    endpoint: panda_arm_controller/follow_joint_trajectory
    joints: *arm
  panda_hand_controller:
    type: GripperCommand
    endpoint: panda_hand_controller/gripper_cmd
    joints: [panda_finger_joint1]
    max_effort: 40

# Neighbours, and links that cannot meet.
disabled_pairs:
  panda_link0: [panda_link1, panda_link2, panda_link3, panda_link4]
  panda_link1: [panda_link2, panda_link3, panda_link4]
  panda_link2: [panda_link3, panda_link4, panda_link6]
  panda_link3: [panda_link4, panda_link5, panda_link6, panda_link7, panda_hand, panda_leftfinger, panda_rightfinger]
  panda_link4: [panda_link5, panda_link6, panda_link7, panda_hand, panda_leftfinger, panda_rightfinger]
  panda_link5: [panda_link6]
  panda_link6: [panda_link7, panda_hand, panda_leftfinger, panda_rightfinger]
  panda_link7: [panda_hand, panda_leftfinger, panda_rightfinger]
  panda_hand: [panda_leftfinger, panda_rightfinger]
  panda_leftfinger: [panda_rightfinger]
