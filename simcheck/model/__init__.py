"""What to draw and what to ask of it, read from a user's parameters into typed values."""
