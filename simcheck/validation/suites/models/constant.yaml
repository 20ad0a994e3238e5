description: One deme of constant size, which shows whether sizes and times are read rightly.
time_units: generations
demes:
  - {name: A, epochs: [{start_size: 1}]}
