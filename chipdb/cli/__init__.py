"""The command line: parse, call the API, print. The API is loaded only when it is used."""
