"""Lines and grids in; printed rows, listings, pins and dimensions out. Gives no keys."""
