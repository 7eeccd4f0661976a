"""Yield studies: parts and a study in, verdicts and Monte-Carlo estimates out."""
