"""What every node needs of rclpy: spinning, parameters, clocks, quality of service and service calls."""
