"""Drafts of task and robot files, made from other tools' files."""
