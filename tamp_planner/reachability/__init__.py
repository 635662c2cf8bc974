"""The reachability graph (Ly et al., 2024): what it costs to take the hand between two points, and by which way."""
