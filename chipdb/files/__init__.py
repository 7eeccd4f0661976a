"""Bytes in, text and grids of cells out; tables in, files out."""
