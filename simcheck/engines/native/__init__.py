"""The native engine: a compiled simulator of ARGs, with measures of its own.

It is an independent witness to the msprime engine. So it deliberately repeats measures that
`simcheck.measures` has too, and works from the graph and the samples below each node.

Start with `arg`, which says how an ARG of two loci is stored. `ancestry` draws one, `mutations`
mutates it, and `judge`, `genome`, `pairs` and `integrate` measure it. `replicates` has the compiled
loops that join these up. The package `walk` is a second simulator, for the SMC′ and the SMC.
For any other measure, both write their local trees as `rows`, and hand them over in `blocks`.

Importing this package, or its `sampler`, `size` or `questions`, does not load numba.
"""
