"""Users' own genealogies, read."""
