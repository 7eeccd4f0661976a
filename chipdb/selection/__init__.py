"""Choosing among parts, and checking a datasheet against itself."""
