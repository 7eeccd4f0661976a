"""Parts, a cell and settings in; what the board does in time out."""
