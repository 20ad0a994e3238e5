"""Random Demes models. Sizes and times are few and round, so that they often coincide."""

import itertools
import math
import random

import demes

TIMES = [0, 100, 200, 300, 400, 500, 600]
SIZES = [100, 200, 1000]


def random_model(seed):
    rng = random.Random(seed)
    builder = demes.Builder()
    spans = {}
    for name in "ABCDE"[: rng.randint(1, 5)]:
        start, ancestors = math.inf, []
        if spans and rng.random() < 0.9:
            start = rng.choice(TIMES[1:])
            alive = [old for old, (began, ended) in spans.items() if began > start >= ended]
            ancestors = rng.sample(alive, min(len(alive), rng.choice([1, 1, 2, 3])))
        if not ancestors:
            start = math.inf
        end = rng.choice([0, rng.choice([time for time in TIMES if time < start])])
        spans[name] = start, end
        builder.add_deme(
            name,
            start_time=start,
            ancestors=ancestors,
            proportions=[[], [1], [0.3, 0.7], [0.5, 0.2, 0.3]][len(ancestors)],
            epochs=_epochs(rng, start, end),
        )
    _add_migrations(rng, builder, spans)
    _add_pulses(rng, builder, spans)
    return builder.resolve()


def _epochs(rng, start, end):
    ends = [time for time in TIMES[::-1] if end < time < start and rng.random() < 0.5]
    epochs = []
    for end_time in [*ends, end]:
        first = last = rng.choice(SIZES)
        if epochs or start < math.inf:
            last = rng.choice([first, *SIZES])
        epochs.append({"start_size": first, "end_size": last, "end_time": end_time})
    return epochs


def _add_migrations(rng, builder, spans):
    pairs = list(itertools.permutations(spans, 2))
    for source, dest in rng.sample(pairs, len(pairs) // 2):
        oldest = min(spans[source][0], spans[dest][0])
        youngest = max(spans[source][1], spans[dest][1])
        times = [t for t in [*TIMES, math.inf] if youngest <= t <= oldest and rng.random() < 0.6]
        for end, start in itertools.pairwise(times):
            if rng.random() < 0.7:
                rate = rng.choice([0, 0.001, 0.001, 0.004])
                builder.add_migration(
                    source=source, dest=dest, rate=rate, start_time=start, end_time=end
                )


def _add_pulses(rng, builder, spans):
    for time in sorted(rng.choices(TIMES[1:], k=rng.choice([0, 2, 6])), reverse=True):
        dest = rng.choice(list(spans))
        alive = [name for name, (start, end) in spans.items() if start > time >= end]
        others = [name for name in alive if name != dest]
        if others and spans[dest][0] >= time > spans[dest][1]:
            sources = rng.sample(others, min(len(others), rng.randint(1, 2)))
            shares = rng.choice([[0.25, 0.5], [0.9, 0.1], [0.1, 0.2]])[: len(sources)]
            builder.add_pulse(sources=sources, dest=dest, proportions=shares, time=time)
