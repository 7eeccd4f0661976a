"""The HTTP API under `/api`. Its fields are those of `--format json`."""
