"""The built-in suites, and the statistics and formulas that some of them name."""
