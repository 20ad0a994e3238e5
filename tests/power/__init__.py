"""Proof that the verdicts catch errors. The faults live here, never in the product."""
