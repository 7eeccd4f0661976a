"""The server: an HTTP API and pages over `chipdb.api`. It parses, calls and renders."""
