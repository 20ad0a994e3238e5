"""The four-gamete test on two sites, at any recombination rate."""
