<?xml version="1.0"?>
<!--
  The Toyota HSR-B for planning. Frames, joints and limits are those of Toyota's hsrb_description; the wheels are
  left out. Each link's primitives enclose the convex hull of Toyota's collision mesh for it.
  The base joints odom_x, odom_y and odom_t are added by config/hsr.yaml.
-->
<robot name="hsrb" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="solid" params="xyz rpy *shape">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="shell"/>
    </visual>
    <collision>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
    </collision>
  </xacro:macro>

  <xacro:macro name="cuboid" params="size xyz rpy:='0 0 0'">
    <xacro:solid xyz="${xyz}" rpy="${rpy}"><box size="${size}"/></xacro:solid>
  </xacro:macro>

  <xacro:macro name="drum" params="radius length xyz rpy:='0 0 0'">
    <xacro:solid xyz="${xyz}" rpy="${rpy}"><cylinder radius="${radius}" length="${length}"/></xacro:solid>
  </xacro:macro>

  <xacro:macro name="fixed" params="name parent child xyz:='0 0 0' rpy:='0 0 0'">
    <joint name="${name}" type="fixed">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="moving" params="name parent child axis lower upper velocity type:=revolute xyz:='0 0 0'
                                     effort:=100 leader:='' multiplier:=1 offset:=0">
    <joint name="${name}" type="${type}">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}"/>
      <axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" velocity="${velocity}" effort="${effort}"/>
      <xacro:if value="${leader != ''}">
        <mimic joint="${leader}" multiplier="${multiplier}" offset="${offset}"/>
      </xacro:if>
    </joint>
  </xacro:macro>

  <material name="shell"><color rgba="0.9 0.9 0.9 1"/></material>

  <!-- Base -->
  <link name="base_footprint"/>
  <xacro:fixed name="base_footprint_joint" parent="base_footprint" child="base_link"/>
  <link name="base_link">
    <!-- The skirt, down to the floor so that it holds the wheels too; then slices and slabs of the tapering body -->
    <xacro:drum radius="0.219" length="0.216" xyz="0 0 0.108"/>
    <xacro:drum radius="0.2175" length="0.148" xyz="-0.008 0 0.242" rpy="0 0.22 0"/>
    <xacro:drum radius="0.213" length="0.107" xyz="-0.017 0 0.344" rpy="0 0.38 0"/>
    <xacro:drum radius="0.2105" length="0.096" xyz="-0.022 -0.001 0.428" rpy="0 0.52 0"/>
    <xacro:drum radius="0.2" length="0.163" xyz="-0.029 0.001 0.527" rpy="0 0.89 0"/>
    <xacro:cuboid size="0.098 0.313 0.214" xyz="0.084 0.001 0.341" rpy="0 -0.2 0"/>
    <xacro:cuboid size="0.091 0.394 0.323" xyz="0.043 0.002 0.437" rpy="0 -0.22 0"/>
    <xacro:cuboid size="0.07 0.247 0.046" xyz="-0.107 0.002 0.669" rpy="0 0.54 0"/>
    <xacro:cuboid size="0.035 0.177 0.158" xyz="-0.158 0.002 0.632" rpy="0 0.22 0"/>
  </link>
  <xacro:macro name="bumper" params="end y yaw">
    <xacro:fixed name="base_${end}_bumper_joint" parent="base_link" child="base_${end}_bumper_link"
                 xyz="0 ${y} 0" rpy="0 0 ${yaw}"/>
    <link name="base_${end}_bumper_link">
      <xacro:drum radius="0.2295" length="0.019" xyz="0 0.0005 0.0293"/>
    </link>
  </xacro:macro>
  <xacro:bumper end="f" y="0" yaw="0"/>
  <xacro:bumper end="b" y="0.0013" yaw="${pi}"/>
  <xacro:fixed name="base_range_sensor_joint" parent="base_link" child="base_range_sensor_link" xyz="0.1675 0 0.1844"/>
  <link name="base_range_sensor_link">
    <xacro:drum radius="0.0205" length="0.038" xyz="0 0 0.0064"/>
  </link>

  <!-- Torso and head: they rise at half the speed of the arm -->
  <xacro:moving name="torso_lift_joint" type="prismatic" parent="base_link" child="torso_lift_link" xyz="0 0 0.752"
                axis="0 0 1" lower="0" upper="0.345" velocity="0.1" effort="300"
                leader="arm_lift_joint" multiplier="0.5"/>
  <link name="torso_lift_link">
    <xacro:cuboid size="0.155 0.139 0.555" xyz="-0.0385 0 -0.3163"/>
  </link>
  <xacro:moving name="head_pan_joint" parent="torso_lift_link" child="head_pan_link"
                axis="0 0 1" lower="-3.84" upper="1.75" velocity="1"/>
  <link name="head_pan_link">
    <xacro:drum radius="0.0645" length="0.038" xyz="-0.003 0 -0.035" rpy="0 -0.07 0"/>
    <xacro:cuboid size="0.084 0.109 0.054" xyz="0.009 0 -0.012" rpy="0 -0.72 0"/>
  </link>
  <xacro:moving name="head_tilt_joint" parent="head_pan_link" child="head_tilt_link" xyz="0.02 0 0"
                axis="0 -1 0" lower="-1.57" upper="0.52" velocity="1"/>
  <link name="head_tilt_link">
    <xacro:drum radius="0.0575" length="0.207" xyz="-0.115 0 0.197" rpy="${pi/2} 0 0"/>
    <xacro:cuboid size="0.156 0.206 0.096" xyz="-0.032 0 0.042" rpy="0 0.54 0"/>
    <xacro:cuboid size="0.179 0.22 0.132" xyz="-0.05 0.001 0.095" rpy="0 0.94 0"/>
    <xacro:cuboid size="0.011 0.201 0.118" xyz="-0.076 0 0.147" rpy="0 -0.26 0"/>
  </link>
  <xacro:fixed name="head_rgbd_sensor_joint" parent="head_tilt_link" child="head_rgbd_sensor_link"
               xyz="-0.079796 0.022 0.215172" rpy="${-pi/2} 0 ${-pi/2}"/>
  <link name="head_rgbd_sensor_link">
    <xacro:cuboid size="0.182 0.043 0.037" xyz="0.0222 0.0088 -0.015"/>
  </link>

  <!-- Arm -->
  <xacro:moving name="arm_lift_joint" type="prismatic" parent="base_link" child="arm_lift_link" xyz="0 0 0.34"
                axis="0 0 1" lower="0" upper="0.69" velocity="0.2" effort="300"/>
  <link name="arm_lift_link">
    <xacro:cuboid size="0.091 0.184 0.057" xyz="0.073 0.016 -0.102" rpy="0 -0.92 0"/>
    <xacro:cuboid size="0.1 0.221 0.113" xyz="0.088 0.034 -0.031" rpy="0 -0.11 -0.05"/>
    <xacro:cuboid size="0.075 0.158 0.089" xyz="0.125 0.073 -0.008" rpy="0 0.27 -0.24"/>
  </link>
  <xacro:moving name="arm_flex_joint" parent="arm_lift_link" child="arm_flex_link" xyz="0.141 0.078 0"
                axis="0 -1 0" lower="-2.62" upper="0" velocity="1.2"/>
  <link name="arm_flex_link">
    <xacro:drum radius="0.0385" length="0.107" xyz="0 0.004 0.001" rpy="${pi/2} 0 0"/>
    <xacro:cuboid size="0.078 0.116 0.229" xyz="-0.001 0.008 0.122"/>
  </link>
  <xacro:moving name="arm_roll_joint" parent="arm_flex_link" child="arm_roll_link" xyz="0.005 0 0.345"
                axis="0 0 1" lower="-2.09" upper="3.84" velocity="2.0"/>
  <link name="arm_roll_link">
    <xacro:cuboid size="0.077 0.11 0.091" xyz="-0.006 0.005 -0.064"/>
    <xacro:drum radius="0.0385" length="0.103" xyz="-0.003 0.002 -0.009" rpy="${pi/2} 0 0"/>
  </link>
  <xacro:moving name="wrist_flex_joint" parent="arm_roll_link" child="wrist_flex_link"
                axis="0 -1 0" lower="-1.92" upper="1.22" velocity="1.5"/>
  <link name="wrist_flex_link">
    <xacro:drum radius="0.017" length="0.04" xyz="0 0 0.025"/>
  </link>
  <!-- Toyota's two force sensor joints lie between these links, and cancel out -->
  <xacro:moving name="wrist_roll_joint" parent="wrist_flex_link" child="wrist_roll_link"
                axis="0 0 1" lower="-1.92" upper="3.67" velocity="1.5"/>
  <link name="wrist_roll_link">
    <xacro:cuboid size="0.062 0.102 0.05" xyz="-0.017 0 0.116" rpy="0 -0.02 0"/>
    <xacro:cuboid size="0.08 0.102 0.079" xyz="-0.007 0 0.087" rpy="0 -0.01 0"/>
  </link>

  <!-- Hand: it approaches along z, and the fingers open along y -->
  <xacro:fixed name="hand_palm_joint" parent="wrist_roll_link" child="hand_palm_link"
               xyz="0.012 0 0.1405" rpy="0 0 ${pi}"/>
  <link name="hand_palm_link">
    <xacro:cuboid size="0.037 0.0602 0.0482" xyz="0.0001 0 -0.024"/>
  </link>
  <xacro:fixed name="hand_camera_frame_joint" parent="hand_palm_link" child="hand_camera_frame" xyz="0.039 0 -0.0045"/>
  <link name="hand_camera_frame"/>
  <xacro:moving name="hand_motor_joint" parent="hand_palm_link" child="hand_motor_dummy_link"
                axis="1 0 0" lower="-0.798" upper="1.24" velocity="1"/>
  <link name="hand_motor_dummy_link"/>

  <!-- The springs in the fingers are taken as relaxed -->
  <xacro:macro name="finger" params="side sign">
    <xacro:property name="finger" value="hand_${side}"/>
    <xacro:moving name="${finger}_proximal_joint" parent="hand_palm_link" child="${finger}_proximal_link"
                  xyz="-0.01675 ${-0.0245 * sign} -0.0175" axis="${sign} 0 0" lower="-0.798" upper="1.24" velocity="1"
                  leader="hand_motor_joint"/>
    <link name="${finger}_proximal_link"/>
    <xacro:fixed name="${finger}_spring_proximal_joint" parent="${finger}_proximal_link"
                 child="${finger}_spring_proximal_link"/>
    <link name="${finger}_spring_proximal_link">
      <xacro:cuboid size="0.0362 0.01575 0.04" xyz="0.0169 ${-0.004125 * sign} 0.035"/>
    </link>
    <xacro:moving name="${finger}_distal_joint" parent="${finger}_spring_proximal_link" child="${finger}_distal_link"
                  xyz="0 0 0.07" axis="${sign} 0 0" lower="-1.24" upper="0.798" velocity="1"
                  leader="hand_motor_joint" multiplier="-1" offset="-0.087"/>
    <link name="${finger}_distal_link">
      <xacro:cuboid size="0.04 0.01 0.032" xyz="0.02 ${0.014 * sign} 0.025"/>
      <xacro:cuboid size="0.04 0.023 0.04" xyz="0.02 ${0.0015 * sign} 0.02"/>
    </link>
    <xacro:fixed name="${finger}_finger_tip_frame_joint" parent="${finger}_distal_link"
                 child="${finger}_finger_tip_frame" xyz="0.01675 ${0.01865 * sign} 0.04289" rpy="${-sign * pi/2} 0 0"/>
    <link name="${finger}_finger_tip_frame"/>
  </xacro:macro>
  <xacro:finger side="l" sign="1"/>
  <xacro:finger side="r" sign="-1"/>
</robot>
