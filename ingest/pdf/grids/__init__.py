"""From the phrases and rules in the area of a table to its grid of cells."""
