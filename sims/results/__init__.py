"""A plan in; its findings out, as tables, sentences and the report."""
