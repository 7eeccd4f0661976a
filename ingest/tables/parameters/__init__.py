"""From the tables and lists of parameters to their rows."""
