"""Markdown, HTML or plain text in; lines and grids out. Knows no electronics."""
