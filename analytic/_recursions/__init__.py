"""The tables of moves, and the public functions that check their arguments and solve them."""
