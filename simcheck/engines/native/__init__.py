"""The compiled engine: it draws ARGs of two loci, and judges them from graphs and sample sets.

Importing this package, `engine` or `questions` does not load numba.
"""
