description: A fall to a tenth of the size, through which a pair of lineages passes with chance 1/e.
time_units: generations
demes:
  - name: A
    epochs:
      - {start_size: 1, end_time: 0.3}
      - {start_size: 0.1, end_time: 0.2}
      - {start_size: 1}
