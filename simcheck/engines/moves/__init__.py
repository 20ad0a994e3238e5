"""Follow simulated ARGs through the states of a user's recursion, and count its moves."""
