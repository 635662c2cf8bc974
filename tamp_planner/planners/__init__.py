"""The planning call, the problem that it poses, and one folder for each algorithm that solves it."""
