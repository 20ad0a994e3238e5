"""One entry a quantity: its definition, its parameters, its checks and its exact cases.

In these modules `n` is a list of sample sizes, `s` a scenario and `q` a question.
"""

from simcheck.quantities.catalogue import detection, recovery, shape

QUANTITIES = {
    entry.name: entry for topic in (recovery, shape, detection) for entry in topic.ENTRIES
}
