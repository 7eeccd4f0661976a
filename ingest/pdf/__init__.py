"""The reader for PDF: glyphs and rules, then phrases, table frames, columns and rows."""
