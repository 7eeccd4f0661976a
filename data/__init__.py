"""The vocabulary, the bundled catalogue, studies and cell curves."""
