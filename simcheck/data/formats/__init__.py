"""A reader for each format of sequences. Each gives the same `Calls`, and judges no site."""
