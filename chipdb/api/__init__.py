"""What the `chipdb` package exports, by subject. The command line and the server call only this."""
