"""The reachability graph (Ly et al., 2024): what it costs to take the hand from one point to another, and by which way."""
