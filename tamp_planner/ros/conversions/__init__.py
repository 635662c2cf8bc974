"""Our records to and from ROS messages."""
