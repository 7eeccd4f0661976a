"""Parts and a question in; comparisons, matches, second sources and contradictions out."""
