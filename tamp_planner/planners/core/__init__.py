"""What every algorithm shares: the request, the problem, states and edges, the budget and the workers."""
