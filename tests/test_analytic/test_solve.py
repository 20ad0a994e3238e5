"""`solve` against closed forms, exact fractions and differential equations."""

import itertools
import math
import random
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import analytic
from analytic import InputError, Move, PopulationSize, solve
from analytic._solver import blocks, chains, listing

growth = PopulationSize.from_growth
BOTTLENECK = PopulationSize([(0, 1, 0), (0.1, 0.1, 0), (0.15, 1, 0)])
UP_AND_DOWN = PopulationSize([(0, 2, 8), (0.2, 0.1, -20), (0.35, 0.7, 0)])


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def one(state):
    return 1


def tree(lineages):
    return 0 if lineages == 1 else [Move(comb(lineages, 2), lineages - 1, coalescence=True)]


def alleles(state, theta):
    lineages, to_come = state
    if lineages == 0:
        return to_come == 0
    return [
        Move(comb(lineages, 2), (lineages - 1, to_come), coalescence=True),
        Move(lineages * theta / 2, (lineages - 1, to_come - 1)),
    ]


def random_table(seed, states, orders):
    """A chain with circles, repeated targets and moves to the same state, and two ends."""
    draw = random.Random(seed)
    table = {
        state: [
            Move(10 ** draw.uniform(-orders, orders), after, draw.random() < 0.5)
            for after in [state + 1, *draw.choices(range(states + 2), k=draw.randrange(4))]
        ]
        for state in range(states)
    }
    return table | {states: draw.random(), states + 1: False}


def by_fractions(table, gains, *, count_ends=True):
    """Solve the equations of a table by Gauss–Jordan elimination, with no rounding."""
    rows = []
    for state, moves in table.items():
        row = [Fraction(0)] * (len(table) + 1)
        if isinstance(moves, list):
            for rate, after, _ in moves:
                row[state] += Fraction(rate)
                row[after] -= Fraction(rate)
            row[-1] = Fraction(gains[state])
        else:
            row[state], row[-1] = Fraction(1), Fraction(moves) * count_ends
        rows.append(row)
    for pivot in range(len(rows)):
        top = rows[pivot] = [each / rows[pivot][pivot] for each in rows[pivot]]
        for index, row in enumerate(rows):
            if index != pivot and row[pivot]:
                rows[index] = [own - row[pivot] * its for own, its in zip(row, top, strict=True)]
    return [row[-1] for row in rows]


def by_integration(table, gains, size):
    """Integrate the backward equations, from a last epoch of constant size to the present."""
    rates = np.zeros((2, len(table), len(table)))
    live = np.array([isinstance(moves, list) for moves in table.values()])
    for state in np.flatnonzero(live):
        for rate, after, coalescence in table[state]:
            rates[int(coalescence), state, after] += rate
            rates[int(coalescence), state, state] -= rate
    ends = [0 if isinstance(each, list) else each for each in table.values()]
    gains = np.where(live, gains, 0)
    values = np.linalg.solve(
        np.diag(~live) - rates[0] - rates[1] / size.epochs[-1][1], gains + ends
    )
    for (start, first, rate), (end, _, _) in reversed(list(itertools.pairwise(size.epochs))):

        def slope(time, values, start=start, first=first, rate=rate):
            return -gains - (rates[0] + rates[1] * math.exp(rate * (time - start)) / first) @ values

        values = solve_ivp(slope, (end, start), values, "DOP853", rtol=1e-13, atol=1e-15).y[:, -1]
    return values


class TestClosedForms:
    def test_ewens_number_of_alleles(self):
        n, theta = 10, 2
        stirling = np.poly(-np.arange(n))[::-1]  # the coefficients of θ(θ + 1)...(θ + n - 1)
        expected = stirling * theta ** np.arange(n + 1) / math.prod(range(theta, theta + n))
        assert solve(alleles, [(n, k) for k in range(n + 1)], theta=theta) == close(expected)

    def test_the_moments_of_tree_length_and_height(self):
        ks = np.arange(2, 31)
        waits = 2 / (ks * (ks - 1))
        length, height = solve(tree, 30, reward=float), solve(tree, 30, reward=one)
        assert (length, height) == close((ks @ waits, 2 * (1 - 1 / 30)))
        assert solve(tree, 30, reward=(float, float)) - length**2 == close(ks**2 @ waits**2)
        assert solve(tree, 30, reward=[one, float]) - length * height == close(ks @ waits**2)

    @pytest.mark.parametrize("rho", [0, 1, 1e6, 1e12])
    def test_the_covariance_of_coalescence_times_at_two_loci(self, rho):
        def step(state):
            if isinstance(state, str):
                return 0 if state == "done" else [Move(1, "done")]
            a, c = state, 2 - state  # lineages with each locus alone, and with both
            alone = comb(a, 2) + a * c
            moves = [Move(alone, "left"), Move(alone, "right"), Move(comb(c, 2), "done")]
            return [*moves, Move(a * a, a - 1), Move(c * rho / 2, a + 1)]

        rewards = (lambda state: state != "left", lambda state: state != "right")
        assert solve(step, 0, reward=rewards) == close(1 + (rho + 18) / (rho**2 + 13 * rho + 18))

    @pytest.mark.parametrize("size", [None, BOTTLENECK, growth(5)])
    def test_the_papers_tree_recursion(self, size):
        def step(state, theta):
            marked, unmarked = state
            if marked + unmarked == 1:
                return True
            if marked < 0:
                return False
            failing = comb(marked + unmarked, 2) - comb(marked, 2)
            return (
                Move(comb(marked, 2), (marked - 2, unmarked + 1), True),
                Move(failing, (-1, 0), True),
                Move(unmarked * theta / 2, (marked + 1, unmarked - 1)),
            )

        expected = analytic.tree_recoverable(12, 30, size=size)
        assert solve(step, (12, 0), size=size, theta=30) == close(expected, 1e-6)

    def test_values_outside_the_range_of_a_float(self):
        def step(state, back):
            if state in (-1, 400):
                return state == 400
            return [Move(1, state + 1), Move(9, -1), Move(back, max(state - 1, 0))]

        assert solve(step, 0, back=0) == 0
        assert solve(step, 0, log=True, back=0) == close(-400 * math.log(10))
        # With steps back, the values are a sum of the powers of the roots of x² - 20x + 10.
        low, high = sorted(np.roots([1, -20, 10]))
        weight = 1 - (high - 10) / (low - 10)
        expected = math.log(weight) - 400 * math.log(high)
        assert solve(step, 0, log=True, back=10) == close(expected)

        def slow(state):
            return state or [Move(1e-300, True)]

        assert solve(slow, False, reward=(one, one)) == math.inf
        assert solve(slow, False, reward=(one, one), log=True) == close(math.log(2 * 10**600))


class TestAgainstFractions:
    @pytest.mark.parametrize("orders", [1, 6, 100])
    @pytest.mark.parametrize("seed", range(4))
    def test_ends_rewards_and_their_products(self, seed, orders):
        table = random_table(seed, 9, orders)
        first, second = np.random.default_rng(seed).integers(3, size=(2, len(table))).tolist()
        totals = [by_fractions(table, gains, count_ends=False) for gains in (first, second)]
        crossed = [first[s] * totals[1][s] + second[s] * totals[0][s] for s in table]
        for reward, expected in [
            (None, by_fractions(table, [0] * len(table))),
            (first.__getitem__, by_fractions(table, first)),
            ((first.__getitem__, second.__getitem__), by_fractions(table, crossed, count_ends=0)),
        ]:
            logs = [
                math.log(x.numerator) - math.log(x.denominator) if x else -math.inf
                for x in expected
            ]
            found = solve(table.get, list(table), reward=reward, log=True)
            assert found == pytest.approx(logs, rel=0, abs=1e-11)

    @pytest.mark.parametrize("seed", range(4))
    def test_negative_ends_and_rewards(self, seed):
        table = random_table(seed, 8, 1) | {8: -2.5, 9: 1}
        first, second = np.random.default_rng(seed).normal(size=(2, len(table))).tolist()
        totals = [by_fractions(table, gains, count_ends=False) for gains in (first, second)]
        crossed = [first[s] * totals[1][s] + second[s] * totals[0][s] for s in table]
        found = solve(table.get, list(table), reward=first.__getitem__)
        assert found == close(np.array(by_fractions(table, first), float))
        found = solve(table.get, list(table), reward=(first.__getitem__, second.__getitem__))
        assert found == close(np.array(by_fractions(table, crossed, count_ends=False), float))

    def test_blocks_in_any_order_from_scipy(self, monkeypatch):
        labels = chains._components
        monkeypatch.setattr(chains, "_components", lambda *g: labels(*g).max() - labels(*g))
        assert solve(alleles, (3, 1), theta=1) == close(1 / 3)


def walk(neighbours, speed):
    """A walk at a rate of `speed` to each neighbour, which can end only at the state 0.

    If each state has as many moves in as out, the mean time from state 0 is the number of states.
    """

    def step(state):
        if state is None:
            return 0
        return [Move(state == 0, None), *(Move(speed, after) for after in neighbours(state))]

    return step


def lattice(state, side=40):
    row, column = divmod(state, side)
    for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        yield (row + down) % side * side + (column + across) % side


def cube(state):
    return [state ^ 1 << bit for bit in range(11)]


class TestStiffCircles:
    @pytest.mark.parametrize("speed", [1e6, 1e15])
    @pytest.mark.parametrize(
        ("neighbours", "states"),
        [
            (lambda state: [1 - state], 2),
            (lambda state: [(state + 1) % 10_000], 10_000),
            (lambda state: [0] if state else range(1, 5000), 5000),
            (lattice, 1600),
            (cube, 2048),
            (lambda state: [2 * state % 4096, (2 * state + 1) % 4096], 4096),
        ],
        ids=["pair", "ring", "star", "lattice", "cube", "shifts"],
    )
    def test_the_time_in_one_block(self, neighbours, states, speed):
        assert solve(walk(neighbours, speed), 0, reward=one) == close(states, 1e-10)

    @pytest.mark.parametrize("speed", [0.1, 1e6])
    def test_a_cube_is_a_chain_of_counts(self, speed):
        """Iteration solves the cube. Its states with equally many ones are alike."""

        def of_counts(ones):
            others = [Move(speed * ones, max(ones - 1, 0)), Move(speed * (11 - ones), ones + 1)]
            return [*others, Move(ones + 1, 12), Move(1e-30 * (ones == 11), 13)]

        def of_bits(state):
            if state < 0:
                return state == -2
            ends = [Move(state.bit_count() + 1, -1), Move(1e-30 * (state == 2047), -2)]
            return ends + [Move(speed, after) for after in cube(state)]

        table = {ones: of_counts(ones) for ones in range(12)} | {12: 0, 13: 1}
        expected = np.array(by_fractions(table, [0] * 14)[:12], float)
        assert solve(of_bits, [2**ones - 1 for ones in range(12)]) == close(expected, 1e-11)

    @pytest.mark.parametrize("size", [BOTTLENECK, growth(2)])
    @pytest.mark.parametrize(
        "neighbours", [lambda state: [(state + 1) % 50], lambda s: [s ^ 1 << b for b in range(6)]]
    )
    def test_under_a_changing_size(self, neighbours, size):
        """Every state coalesces at rate 1, so the circles cannot change the time to that."""

        def step(state):
            if state is None:
                return 0
            circles = [Move(1e6, after, state % 3 == 0) for after in neighbours(state)]
            return [Move(1, None, True), *circles]

        assert solve(step, 0, reward=one, size=size) == close(pair_moment(size, 1), 1e-9)

    def test_a_block_that_cannot_be_solved_is_refused(self, monkeypatch):
        """Two cubes are barely joined, and elimination is given too little room."""
        room = blocks.working_space

        def cramped(states, moves):
            block, elimination, iteration = room(states, moves)
            return block, elimination._replace(targets=elimination.targets[:states]), iteration

        def step(state):
            if state is None:
                return 0
            moves = [Move(1e6, state ^ 1 << bit) for bit in range(3)]
            return [*moves, Move(1e-3, state ^ 8), Move(1e-3 * (state == 0), None)]

        assert solve(step, 0, reward=one) == close(16e3)
        monkeypatch.setattr(blocks, "working_space", cramped)
        with pytest.raises(InputError, match=r"16 states .* do not settle .* state \d+ is one"):
            solve(step, 0, reward=one)


def coalescent_time(size, time):
    """The integral of 1/N up to this time."""
    total = 0
    for (start, first, rate), end in zip(
        size.epochs, [*(epoch[0] for epoch in size.epochs[1:]), math.inf], strict=True
    ):
        span = max(0, min(time, end) - start)
        total += (math.expm1(min(rate * span, 600)) / rate if rate else span) / first
    return total


def pair_moment(size, power):
    """A moment of the time until two lineages coalesce."""

    def integrand(time):
        return power * time ** (power - 1) * math.exp(-coalescent_time(size, time))

    edges = [*(epoch[0] for epoch in size.epochs), 2, 5, 60]
    return sum(quad(integrand, *each, epsrel=1e-13)[0] for each in itertools.pairwise(edges))


class TestChangingSize:
    @pytest.mark.parametrize("size", [BOTTLENECK, UP_AND_DOWN, growth(3), growth(1e-9)])
    def test_the_moments_of_a_pairs_time(self, size):
        assert solve(tree, 2, reward=one, size=size) == close(pair_moment(size, 1), 1e-9)
        assert solve(tree, 2, reward=(one, one), size=size) == close(pair_moment(size, 2), 1e-9)

    def test_a_constant_size_scales_only_coalescences(self):
        doubled = PopulationSize([(0, 2, 0)])
        assert solve(alleles, (9, 3), size=doubled, theta=1) == close(
            solve(alleles, (9, 3), theta=2)
        )
        assert solve(tree, 2, reward=(one, one), size=doubled) == close(8)

    @pytest.mark.parametrize("size", [BOTTLENECK, UP_AND_DOWN])
    @pytest.mark.parametrize("seed", range(3))
    def test_against_integration(self, seed, size):
        table, gains = random_table(seed, 10, 1.5), np.linspace(0, 1, 12)
        found = solve(table.get, list(table), reward=gains.__getitem__, size=size)
        assert found == close(by_integration(table, gains, size), 1e-9)

    @pytest.mark.parametrize(("migration", "rate"), [(0.01, 1), (1, 1), (0.1, 1e-20)])
    def test_a_chain_that_waits_long_into_endless_growth(self, migration, rate):
        """Two lineages must first meet. A mutation then races a coalescence at a tiny size."""
        table = {
            "apart": [Move(migration, "met")],
            "met": [Move(rate, "coalesced", True), Move(1, "mutated")],
            "coalesced": False,
            "mutated": True,
        }

        def density(time):
            """The chance of having met and not yet coalesced or mutated, at this time."""

            def since(wait):
                hazard = -rate * math.exp(time) * math.expm1(-wait)
                return migration * math.exp(-migration * (time - wait) - wait - hazard)

            longest = min(time, 50 / (1 + rate * math.exp(time) / 50))
            return quad(since, 0, longest, epsabs=0, epsrel=1e-12, limit=200)[0]

        expected = sum(quad(density, t, t + 5, epsrel=1e-12)[0] for t in range(0, 90, 5))
        assert solve(table.get, "apart", size=growth(1)) == close(expected, 1e-9)

    def test_a_tiny_value(self):
        """Ewens' sample of 150 has all its alleles different only if no pair coalesces."""
        size = PopulationSize([(0, 2, 0), (1, 2, 0)])

        def step(lineages):
            if lineages < 2:
                return lineages == 1
            return [Move(comb(lineages, 2), 0, True), Move(lineages * 0.01, lineages - 1)]

        expected = sum(math.log(0.04 / (0.04 + k)) for k in range(1, 150))
        assert expected < -400 * math.log(10)
        assert solve(step, 150, size=size, log=True) == close(expected)


class TestWhatItTakes:
    def test_a_tuple_is_one_state_and_a_list_is_several(self):
        single = solve(alleles, (4, 2), theta=1)
        assert type(single) is float
        assert solve(alleles, [(4, 2), (0, 0), (4, 2)], theta=1).tolist() == [single, 1, single]
        for starts in ([3, 2], range(3, 1, -1), np.array([3, 2])):
            assert solve(tree, starts, reward=one) == close([4 / 3, 1])
        assert solve(tree, []).shape == (0,)

    @pytest.mark.parametrize("end", [True, False, np.True_, 0, -3, 2.5, np.int8(4), Fraction(1, 4)])
    @pytest.mark.parametrize("size", [None, growth(1)])
    def test_any_number_is_an_end(self, end, size):
        table = {"start": [Move(2, "end", True)], "end": end}
        assert solve(table.get, "start", size=size) == close(float(end))
        assert solve(table.get, "end", size=size) == end

    def test_generators_and_moves_that_change_nothing(self):
        def moves():
            yield Move(1e300, "start")
            yield Move(0, "never asked for")
            yield from [Move(Fraction(1, 2), "won"), Move(np.float32(0.5), "won", np.True_)]
            yield Move(rate=3, after="lost", coalescence=False)

        assert (
            solve(lambda s: moves() if s == "start" else {"won": 1, "lost": 0}[s], "start") == 0.25
        )

    def test_a_generator_can_return_the_end(self):
        def step(lineages):
            if lineages == 1:
                return 5
            yield Move(1, lineages - 1)

        assert solve(step, 3, reward=one) == 7

    def test_each_state_is_asked_for_once_and_no_end_is_rewarded(self):
        asked, rewarded = [], []
        solve(
            lambda k: asked.append(k) or tree(k), [4, 3], reward=lambda k: rewarded.append(k) or 0
        )
        assert (sorted(asked), sorted(rewarded)) == ([1, 2, 3, 4], [2, 3, 4])

    def test_parts_that_cancel(self):
        def step(state, bias):
            return state or [Move(1 + bias, 1), Move(1, -1)]

        assert solve(step, 0, bias=0) == 0
        assert solve(step, 0, bias=2, log=True) == close(math.log(0.5))
        with pytest.warns(UserWarning, match="nearly cancel, so it is right only to about 5e-15"):
            assert solve(step, 0, bias=2**-30) == close(2**-31, 1e-5)
        with pytest.raises(InputError, match="nearly cancel"):
            solve(step, 0, bias=0, log=True)
        with pytest.raises(InputError, match="state 0 is negative"):
            solve(step, 0, bias=-0.5, log=True)


class TestRefusals:
    @pytest.mark.parametrize(
        ("given", "message"),
        [
            *(
                ([Move(rate, "end")], "to 'end' needs a finite rate of at least 0")
                for rate in (-1e-9, math.nan, math.inf, None, "1", 1j, (1, 2), 10**400)
            ),
            ([Move(Fraction(1, 10**400), "end")], "outside the range of a float"),
            ([Move(1, ["end"])], "needs a hashable state"),
            ([Move(1, "end", "no")], "needs True or False for coalescence"),
            ([(1, "end", False)], "must list only Moves"),
            (Move(1, "end"), "a list of Moves or a finite number"),
            (None, "a list of Moves or a finite number, but gave None"),
            ("end", "a list of Moves or a finite number"),
            (math.nan, "a finite number"),
            (Fraction(1, 10**400), "within the range of a float"),
            ([], "has no way out"),
            ([Move(0, "end"), Move(1, ("odd", 1))], "has no way out"),
            ([Move(1, "back")], "never ends from .* one of 2 states"),
            ((1 / 0 for _ in "a"), "step failed at .* with ZeroDivisionError: division by zero"),
        ],
    )
    def test_a_bad_state_is_named(self, given, message):
        table = {
            "start": [Move(1, "end"), Move(1, ("odd", 1))],
            ("odd", 1): given,
            "back": [Move(1, ("odd", 1))],
            "end": 1,
        }
        with pytest.raises(InputError, match=message) as caught:
            solve(table.get, "start")
        assert "state ('odd', 1)" in str(caught.value)
        assert "\n" not in str(caught.value)

    def test_the_users_exception_is_the_cause(self):
        with pytest.raises(InputError, match="reward failed at state 3 with KeyError") as caught:
            solve(tree, 3, reward={2: 1}.__getitem__)
        assert isinstance(caught.value.__cause__, KeyError)
        with pytest.raises(InputError, match=r"step failed at state \(3, 1\) .* 'theta'"):
            solve(alleles, (3, 1))
        with pytest.raises(InputError, match="reward must give a finite number, but gave None at"):
            solve(tree, 3, reward={2: 1}.get)

    @pytest.mark.parametrize(
        ("step", "start", "message"),
        [
            (lambda k: [Move(1, k + 1)], 0, r"2,000 states, and may never end: .* state 2\d\d\d"),
            (lambda path: [Move(1, path + (0,) * 99)], (), r"1 MB, and may never end"),
            (lambda k: itertools.repeat(Move(1, 1)), 0, "state 0 has over 2,000 moves"),
        ],
    )
    def test_a_chain_without_end(self, monkeypatch, step, start, message):
        monkeypatch.setattr(listing, "MAX_LISTED_STATES", 2000)
        monkeypatch.setattr(listing, "MAX_MEGABYTES", 1)
        with pytest.raises(InputError, match=message):
            solve(step, start)

    def test_a_circle_that_endless_growth_closes(self):
        table = {"a": [Move(1, "b", True), Move(1, "end")], "b": [Move(1, "a")], "end": 1}
        assert solve(table.get, "a", size=BOTTLENECK) == close(1)
        with pytest.raises(InputError, match=r"may never end: .* through state 'a'"):
            solve(table.get, "a", size=growth(1))

    @pytest.mark.parametrize(
        "bad",
        [
            {"step": None},
            {"start": {2}},
            {"start": [[2, 1]]},
            {"reward": 1},
            {"reward": (one, one, one)},
            {"size": 2},
            {"log": "no"},
        ],
    )
    def test_bad_arguments(self, bad):
        with pytest.raises(InputError, match=rf"\A{next(iter(bad))} must be "):
            solve(**{"step": tree, "start": 3} | bad)
