"""Plain immutable data that every other layer shares. Units are metres, radians and seconds."""
