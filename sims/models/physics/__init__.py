"""The equations and the stepping, in the part of Python that Numba can compile.

A single run calls these functions as they stand, on dataclasses. `models.compiled` compiles the
same functions for NumPy records with the same fields. So: no exceptions, no containers that grow,
no `:=`, and no division by zero. All values are coherent SI, and discharge current is positive.
"""
