"""Suites to reports, and reports compared."""
