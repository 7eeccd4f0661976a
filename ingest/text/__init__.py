"""The reader for converted text: Markdown, HTML tables, and tab-separated lines."""
