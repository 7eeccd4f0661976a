"""Printed rows in; parts, kinds, keys and doubt out. Knows no geometry."""
