"""The values that the text gives outside the tables."""
