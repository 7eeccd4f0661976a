"""Plain records and the logic that every other layer shares. Imports nothing heavy."""
