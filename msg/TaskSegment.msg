uint8 MOVE=0
uint8 GRIPPER=1
uint8 ATTACH=2
uint8 DETACH=3
uint8 kind
trajectory_msgs/JointTrajectory trajectory   # MOVE: from rest to rest. GRIPPER: one point, the finger positions
string object                                # ATTACH and DETACH
string link                                  # ATTACH
