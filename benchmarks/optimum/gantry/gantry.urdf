<?xml version="1.0"?>
<!-- A hand that slides along x, y and z, so that a plan's cost is the length of the hand's path. -->
<robot name="gantry">
  <link name="frame"/>
  <link name="bridge"/>
  <link name="carriage"/>
  <link name="hand">
    <collision><origin xyz="0 0 0.03"/><geometry><cylinder radius="0.06" length="0.06"/></geometry></collision>
  </link>
  <link name="left_finger">
    <collision><origin xyz="0 0.004 -0.025"/><geometry><box size="0.02 0.008 0.05"/></geometry></collision>
  </link>
  <link name="right_finger">
    <collision><origin xyz="0 -0.004 -0.025"/><geometry><box size="0.02 0.008 0.05"/></geometry></collision>
  </link>
  <joint name="x" type="prismatic">
    <parent link="frame"/><child link="bridge"/><axis xyz="1 0 0"/>
    <limit lower="-3" upper="3" velocity="1" effort="100"/>
  </joint>
  <joint name="y" type="prismatic">
    <parent link="bridge"/><child link="carriage"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" velocity="1" effort="100"/>
  </joint>
  <joint name="z" type="prismatic">
    <parent link="carriage"/><child link="hand"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="0.5" velocity="1" effort="100"/>
  </joint>
  <joint name="fingers" type="prismatic">
    <parent link="hand"/><child link="left_finger"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" velocity="0.1" effort="40"/>
  </joint>
  <joint name="other_finger" type="prismatic">
    <parent link="hand"/><child link="right_finger"/><axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.04" velocity="0.1" effort="40"/>
    <mimic joint="fingers"/>
  </joint>
</robot>
