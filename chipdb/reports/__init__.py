"""Single-file HTML pages that open offline."""
