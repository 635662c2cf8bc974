"""Getting from one configuration to another: search, straight tool moves, shortening and timing."""
