"""The interpreter: from the lines and grids of any reader to rows and parts."""
