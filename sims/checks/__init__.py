"""A board and the parts on it in; a small study for each check, and its verdict, out."""
