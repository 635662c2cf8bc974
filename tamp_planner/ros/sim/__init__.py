"""The simulator behind a real robot's topics, services and actions."""
