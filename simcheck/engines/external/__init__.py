"""Other people's simulators as an engine: a Python function, a command, or files."""
