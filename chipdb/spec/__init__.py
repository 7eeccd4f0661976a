"""A part and a key in; the value that holds, and the rows that it rests on, out."""
