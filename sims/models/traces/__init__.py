"""Recorded traces, as battery testers and current loggers save them."""
