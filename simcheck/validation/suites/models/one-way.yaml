description: Migrants go from a large deme to a small one, so lineages go back from B to A.
time_units: generations
demes:
  - {name: A, epochs: [{start_size: 1}]}
  - {name: B, epochs: [{start_size: 0.25}]}
migrations:
  - {source: A, dest: B, rate: 0.8}
