"""Figures and text in; single-file HTML pages that open offline out."""
