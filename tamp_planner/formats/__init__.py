"""Task, plan, robot, scene and mesh files, to and from the model."""
