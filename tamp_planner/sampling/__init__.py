"""Drawing the continuous parameters of skills: grasps, placements, packings, and configurations that reach them."""
