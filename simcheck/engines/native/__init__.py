"""The compiled engine: it draws big ARGs, and judges them from their graphs and sample sets.

Importing this package, `engine` or `questions` does not load numba.
"""
