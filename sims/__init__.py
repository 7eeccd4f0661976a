"""Parts and a question in, tables out."""
