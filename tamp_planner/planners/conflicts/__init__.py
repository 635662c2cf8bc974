"""Conflict learning: finding out why an action failed, and telling the symbolic search as nogoods."""
