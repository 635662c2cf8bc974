<?xml version="1.0"?>
<!--
  The Franka Research 3 with the Franka Hand, for planning. Frames, joints and limits are Franka's published ones.
  Its links are shaped almost like the Panda's, so each is the Panda's mesh from example-robot-data, enlarged and
  shifted until its hull encloses Franka's collision mesh for the FR3.
-->
<robot name="fr3" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="meshes" value="package://example-robot-data/robots/panda_description/meshes"/>

  <xacro:macro name="shell" params="name scale:=1 shift:='0 0 0'">
    <link name="fr3_${name}">
      <visual>
        <geometry><mesh filename="${meshes}/visual/${name}.dae"/></geometry>
      </visual>
      <collision>
        <origin xyz="${shift}"/>
        <geometry><mesh filename="${meshes}/collision/${name}.stl" scale="${scale} ${scale} ${scale}"/></geometry>
      </collision>
    </link>
  </xacro:macro>

  <xacro:macro name="axis" params="number xyz quarter_rolls lower upper velocity effort">
    <joint name="fr3_joint${number}" type="revolute">
      <parent link="fr3_link${number - 1}"/>
      <child link="fr3_link${number}"/>
      <origin xyz="${xyz}" rpy="${quarter_rolls * pi / 2} 0 0"/>
      <axis xyz="0 0 1"/>
      <limit lower="${lower}" upper="${upper}" velocity="${velocity}" effort="${effort}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="mount" params="name parent child z yaw:=0">
    <joint name="fr3_${name}" type="fixed">
      <parent link="fr3_${parent}"/>
      <child link="fr3_${child}"/>
      <origin xyz="0 0 ${z}" rpy="0 0 ${yaw}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="block" params="size y z roll:=0">
    <collision>
      <origin xyz="0 ${y} ${z}" rpy="${roll} 0 0"/>
      <geometry><box size="${size}"/></geometry>
    </collision>
  </xacro:macro>

  <xacro:macro name="finger" params="side number yaw">
    <link name="fr3_${side}finger">
      <visual>
        <geometry><mesh filename="${meshes}/visual/finger.dae"/></geometry>
      </visual>
      <xacro:block size="0.022 0.0088 0.0038" y="0.0068" z="0.0022"/>
      <xacro:block size="0.022 0.015 0.02" y="0.0185" z="0.011"/>
      <xacro:block size="0.0175 0.007 0.0235" y="0.0159" z="0.02835" roll="${pi / 6}"/>
      <xacro:block size="0.0175 0.0152 0.0185" y="0.00758" z="0.04525"/>
    </link>
    <joint name="fr3_finger_joint${number}" type="prismatic">
      <parent link="fr3_hand"/>
      <child link="fr3_${side}finger"/>
      <origin xyz="0 0 0.0584" rpy="0 0 ${yaw}"/>
      <axis xyz="0 1 0"/>
      <limit lower="0" upper="0.04" velocity="0.2" effort="100"/>
      <xacro:if value="${number == 2}"><mimic joint="fr3_finger_joint1"/></xacro:if>
    </joint>
  </xacro:macro>

  <xacro:shell name="link0" scale="1.065" shift="-0.0004 -0.0005 0"/>
  <xacro:shell name="link1" scale="1.02" shift="-0.0001 0.0009 0.0003"/>
  <xacro:shell name="link2" scale="1.025" shift="0 0.0003 -0.0001"/>
  <xacro:shell name="link3" scale="1.02" shift="0 0.0003 -0.0004"/>
  <xacro:shell name="link4" scale="1.02" shift="0.0005 -0.0002 -0.0001"/>
  <xacro:shell name="link5" scale="1.022" shift="0.0002 0.0014 0.0005"/>
  <xacro:shell name="link6" scale="1.028" shift="-0.0014 -0.0002 -0.0015"/>
  <xacro:shell name="link7" scale="1.015" shift="-0.0006 -0.0006 -0.0028"/>
  <link name="fr3_link8"/>
  <xacro:shell name="hand"/>
  <link name="fr3_hand_tcp"/>

  <xacro:axis number="1" xyz="0 0 0.333" quarter_rolls="0" lower="-2.7437" upper="2.7437" velocity="2.62" effort="87"/>
  <xacro:axis number="2" xyz="0 0 0" quarter_rolls="-1" lower="-1.7837" upper="1.7837" velocity="2.62" effort="87"/>
  <xacro:axis number="3" xyz="0 -0.316 0" quarter_rolls="1" lower="-2.9007" upper="2.9007" velocity="2.62" effort="87"/>
  <xacro:axis number="4" xyz="0.0825 0 0" quarter_rolls="1" lower="-3.0421" upper="-0.1518" velocity="2.62" effort="87"/>
  <xacro:axis number="5" xyz="-0.0825 0.384 0" quarter_rolls="-1" lower="-2.8065" upper="2.8065" velocity="5.26" effort="12"/>
  <xacro:axis number="6" xyz="0 0 0" quarter_rolls="1" lower="0.5445" upper="4.5169" velocity="4.18" effort="12"/>
  <xacro:axis number="7" xyz="0.088 0 0" quarter_rolls="1" lower="-3.0159" upper="3.0159" velocity="5.26" effort="12"/>
  <xacro:mount name="joint8" parent="link7" child="link8" z="0.107"/>
  <xacro:mount name="hand_joint" parent="link8" child="hand" z="0" yaw="${-pi / 4}"/>
  <xacro:mount name="hand_tcp_joint" parent="hand" child="hand_tcp" z="0.1034"/>
  <xacro:finger side="left" number="1" yaw="0"/>
  <xacro:finger side="right" number="2" yaw="${pi}"/>
</robot>
