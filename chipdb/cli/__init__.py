"""The command line: parse, call the API, print. Commands import the API when they run."""
