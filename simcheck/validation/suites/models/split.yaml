description: A deme splits into two of unequal size, which are then isolated.
time_units: generations
demes:
  - {name: ancestral, epochs: [{start_size: 1, end_time: 1}]}
  - {name: A, ancestors: [ancestral], epochs: [{start_size: 2}]}
  - {name: B, ancestors: [ancestral], epochs: [{start_size: 0.5}]}
