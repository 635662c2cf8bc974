# A checked, timed plan, with the request that it answers.
string goal
string task
string robot
string algorithm
int64 seed
float64 cost                   # the summed joint-space length of the moves
sensor_msgs/JointState start   # a mobile base is odom_x, odom_y and odom_t
TaskStep[] steps
