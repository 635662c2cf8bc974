"""Commanding and watching the controllers, directly or through MoveIt."""
