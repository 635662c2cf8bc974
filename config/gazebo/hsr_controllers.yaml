# Stock ros2_control for our HSR model in Gazebo, under the names that config/hsr.yaml expects, in any namespace.
/**:
  controller_manager:
    ros__parameters:
      update_rate: 250
      joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
      omni_base_controller: {type: joint_trajectory_controller/JointTrajectoryController}
      arm_trajectory_controller: {type: joint_trajectory_controller/JointTrajectoryController}
      head_trajectory_controller: {type: joint_trajectory_controller/JointTrajectoryController}
      gripper_controller: {type: joint_trajectory_controller/JointTrajectoryController}

  joint_state_broadcaster:
    ros__parameters:
      update_rate: 50

  omni_base_controller:
    ros__parameters:
      joints: [odom_x, odom_y, odom_t]
      command_interfaces: [velocity]
      state_interfaces: [position, velocity]
      gains:
        odom_x: {p: 20.0, ff_velocity_scale: 1.0}
        odom_y: {p: 20.0, ff_velocity_scale: 1.0}
        odom_t: {p: 20.0, ff_velocity_scale: 1.0}
      # Without these, a jammed robot presses for as long as its trajectory lasts. With them it aborts, and holds still.
      # They leave room for /clock to come late, which makes the reference jump.
      constraints:
        goal_time: 0.5
        stopped_velocity_tolerance: 0.05
        odom_x: {trajectory: 0.03, goal: 0.005}
        odom_y: {trajectory: 0.03, goal: 0.005}
        odom_t: {trajectory: 0.1, goal: 0.005}

  arm_trajectory_controller:
    ros__parameters:
      joints: [arm_lift_joint, arm_flex_joint, arm_roll_joint, wrist_flex_joint, wrist_roll_joint]
      command_interfaces: [position]
      state_interfaces: [position, velocity]
      constraints:
        goal_time: 0.5
        stopped_velocity_tolerance: 0.05
        arm_lift_joint: {trajectory: 0.03, goal: 0.005}
        arm_flex_joint: {trajectory: 0.1, goal: 0.005}
        arm_roll_joint: {trajectory: 0.1, goal: 0.005}
        wrist_flex_joint: {trajectory: 0.1, goal: 0.005}
        wrist_roll_joint: {trajectory: 0.1, goal: 0.005}

  head_trajectory_controller:
    ros__parameters:
      joints: [head_tilt_joint, head_pan_joint]
      command_interfaces: [position]
      state_interfaces: [position, velocity]
      constraints:
        goal_time: 0.5
        stopped_velocity_tolerance: 0.05
        head_tilt_joint: {trajectory: 0.1, goal: 0.005}
        head_pan_joint: {trajectory: 0.1, goal: 0.005}

  # It has no position constraints: an abort would hold the motor where it stands, and loosen the grasp.
  gripper_controller:
    ros__parameters:
      joints: [hand_motor_joint]
      command_interfaces: [position]
      state_interfaces: [position, velocity]
      constraints:
        stopped_velocity_tolerance: 0.05
