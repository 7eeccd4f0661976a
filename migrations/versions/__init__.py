"""One module for each format. A released one is never edited."""
