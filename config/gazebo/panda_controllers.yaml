# ros2_control for the Panda in Gazebo, under the names that config/panda.yaml expects, in any namespace.
/**:
  controller_manager:
    ros__parameters:
      update_rate: 250
      joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
      panda_arm_controller: {type: joint_trajectory_controller/JointTrajectoryController}
      panda_hand_controller: {type: parallel_gripper_action_controller/GripperActionController}

  joint_state_broadcaster:
    ros__parameters:
      update_rate: 50

  panda_arm_controller:
    ros__parameters:
      joints: [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6, panda_joint7]
      command_interfaces: [position]
      state_interfaces: [position, velocity]
      # Without these, a jammed arm presses for as long as its trajectory lasts. With them it aborts, and holds still.
      # They leave room for /clock to come late, which makes the reference jump.
      constraints:
        goal_time: 0.5
        stopped_velocity_tolerance: 0.05
        panda_joint1: {trajectory: 0.1, goal: 0.005}
        panda_joint2: {trajectory: 0.1, goal: 0.005}
        panda_joint3: {trajectory: 0.1, goal: 0.005}
        panda_joint4: {trajectory: 0.1, goal: 0.005}
        panda_joint5: {trajectory: 0.1, goal: 0.005}
        panda_joint6: {trajectory: 0.1, goal: 0.005}
        panda_joint7: {trajectory: 0.1, goal: 0.005}

  panda_hand_controller:
    ros__parameters:
      joint: panda_finger_joint1
      goal_tolerance: 0.001
      allow_stalling: true
      stall_timeout: 0.3
      stall_velocity_threshold: 0.02  # fingers tremble on what they hold
