description: Fiftyfold exponential growth, for so long that most lineages coalesce during it.
time_units: generations
demes:
  - name: A
    epochs:
      - {start_size: 1, end_time: 10}
      - {start_size: 1, end_size: 50}
