"""Parameters to mutated tree sequences, with msprime."""
