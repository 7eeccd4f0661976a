"""Datasheets, corrections and runs in; parts out. The only code that touches the database."""
