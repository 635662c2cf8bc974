# ros2_control for the Panda in Gazebo, under the names that config/panda.yaml expects.
controller_manager:
  ros__parameters:
    update_rate: 500
    joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
    panda_arm_controller: {type: joint_trajectory_controller/JointTrajectoryController}
    panda_hand_controller: {type: position_controllers/GripperActionController}

panda_arm_controller:
  ros__parameters:
    joints: [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6, panda_joint7]
    command_interfaces: [position]
    state_interfaces: [position, velocity]

panda_hand_controller:
  ros__parameters:
    joint: panda_finger_joint1
    goal_tolerance: 0.001
    allow_stalling: true
