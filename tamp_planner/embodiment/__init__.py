"""What differs from robot to robot: end effectors and bases, each an interface with a file for each kind."""
