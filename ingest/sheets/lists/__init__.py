"""Distributors' lists and vendors' selection tables: one part to a row."""
