"""One file for each skill: what it declares, what it chooses, and the phases of its motion."""
