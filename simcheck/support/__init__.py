"""Files, text, values, seeds, compilation and progress: nothing here knows any genetics."""
