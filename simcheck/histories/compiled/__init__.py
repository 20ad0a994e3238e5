"""The kernels of the search. They count their work in ticks: operations on a word, roughly."""
