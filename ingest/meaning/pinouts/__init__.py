"""Which pin has which name, in which package: from tables, drawings and paragraphs."""
