description: B branches off from A, and they exchange migrants. Before that there is only A.
time_units: generations
demes:
  - {name: A, epochs: [{start_size: 1}]}
  - {name: B, ancestors: [A], start_time: 0.5, epochs: [{start_size: 1}]}
migrations:
  - {demes: [A, B], rate: 0.5}
