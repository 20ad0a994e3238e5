"""`simcheck parsimony`: find the fewest recombinations that can explain a user's sequences."""
