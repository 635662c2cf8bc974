"""The compiled loops of motion planning."""
