description: One population, sampled today and, as the deme that ended then, 0.5 units ago.
time_units: generations
demes:
  - {name: ancient, epochs: [{start_size: 1, end_time: 0.5}]}
  - {name: modern, ancestors: [ancient], epochs: [{start_size: 1}]}
