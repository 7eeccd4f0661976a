"""A parameter sheet or a distributor's list in; a `Datasheet` out."""
