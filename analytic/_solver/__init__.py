"""Solve any table of moves, at a constant or a changing population size.

`solve.py` solves our own recursions. A `Recursion` goes to the compiled `sweep`. A chain, whether
ours or a user's, is listed by `listing`, put in order by `chains` and solved by `blocks`.
`timeline` repeats either over steps in time. All of them compute in the numbers of `wide`, which do
not underflow. `Event.MERGER` is a coalescence, and `Event.SPLIT` a recombination.
"""
