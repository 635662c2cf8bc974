"""PDDL, grounding and search: the task without its geometry."""
