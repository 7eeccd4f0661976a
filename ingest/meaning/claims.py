"""The values that a datasheet's prose and feature list give."""

from chipdb.ingest.meaning.prose.reading import find_claims

__all__ = ["find_claims"]
