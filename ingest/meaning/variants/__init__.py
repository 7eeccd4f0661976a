"""Which variants a datasheet covers, the codes that order each, and the rows that hold for it."""
