"""How `analytic` and `simcheck` compile their inner loops with numba. It is private to them.

This is the only code that the two packages share, and it knows nothing of genealogies. Importing
this package, `notice` or `sources` does not load numba; importing `kernels` does.
"""
