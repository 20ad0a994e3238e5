"""How much of any tskit genealogy its own mutations support."""
