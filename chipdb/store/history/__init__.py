"""Readings and corrections in; which document is in force, and the live rows, out."""
