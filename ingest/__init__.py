"""A file in, a `Datasheet` out."""
