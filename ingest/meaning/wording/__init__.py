"""What the wording of a row says that it means: a linear model, learnt from examples."""
