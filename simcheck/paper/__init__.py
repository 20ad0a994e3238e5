"""The figures and claims of Hayman, Ignatieva and Hein, computed and simulated afresh."""

CITATION = "Hayman, Ignatieva and Hein, Recoverability of ancestral recombination graph topologies"
