"""The SMC′ and the SMC: walk along a continuous genome with one tree, and judge it on the way."""
