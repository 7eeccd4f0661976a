"""A parameter sheet in; a `Datasheet` out."""
