"""Solve a table of moves."""
