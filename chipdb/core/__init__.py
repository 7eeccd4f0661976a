"""Records, quantities, conditions and the vocabulary, for every layer. No files, no database."""
