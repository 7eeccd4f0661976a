"""A study's names and one choice of parts in; a case with its inputs out."""
