"""`solve`, with which users solve recursions of their own."""

import math
import warnings
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import InputError, check_switch, refusal, show_count, show_value
from analytic._population import PopulationSize, check_population
from analytic._solver.chains import Chain, check_ends_under_growth, ordered_chain
from analytic._solver.limits import MAX_CHAIN_WORK
from analytic._solver.listing import Listing, Move, as_number, list_states, raised_at
from analytic._solver.results import Probabilities
from analytic._solver.timeline import Timeline

Reward = Callable[[Any], float]
Floats = NDArray[np.float64]

_ACCURACY = 1e-9
_ROUNDING = 1e-14
_PASSES = 10  # about how often a move is handled in one step in time


def solve(
    step: Callable[..., Iterable[Move] | float],
    start: Any,
    *,
    reward: Reward | tuple[Reward, Reward] | None = None,
    size: PopulationSize | None = None,
    log: bool = False,
    **parameters: Any,
) -> float | Floats:
    """Solve a recursion of your own: the mean of the number at which a Markov chain ends.

    If the chain ends at True or False, that is a probability. `step` is called once for each state
    that can be reached. Moves may lead in circles, at any rates. Several moves may lead to the same
    state, and their rates add. A move of rate 0 is not followed, and a move from a state to itself
    changes nothing.

    The result is right to a relative 1e-9. Where end values or rewards of both signs cancel, its
    error is relative to the parts that cancel. A mean within that error of 0 is given as 0, and one
    that has lost many digits comes with a warning. A mean too small or too large for a float is 0
    or inf, but its logarithm stays right.

    Args:
        step: `step(state, **parameters)` gives a list or a generator of the state's `Move`s. If the
            chain ends at that state, it gives a number instead. A state is anything hashable.
        start: The first state, which gives a float. A list, range or array of states gives an array
            in the same order, from one solve. A tuple is always one state.
        reward: `reward(state)` is a gain for each coalescent unit of time before the end. Its total
            is added to the number at the end, so end at 0 for that total alone. A pair of such
            functions gives the mean product of their two totals, in which the number at the end
            plays no part. For a variance, give one function twice and subtract its squared mean.
        size: The population size through time; None is a constant 1. The rate of each `coalescence`
            is divided by the size at the time.
        log: Return the natural logarithm, which needs a mean of at least 0.
        parameters: Keywords that are passed on to `step`.

    `InputError` is raised if a rate is negative or not finite, a state has no way out, the chain
    may never end, or one of your functions raises an exception. The message names the state. It is
    also raised past 2,000,000 states, and for a chain that cannot be solved to 1e-9.
    """
    if not callable(step):
        raise refusal("step", "a function of the state", step)
    starts, rewards = _check_starts(start), _check_rewards(reward)
    size, log = check_population(size), check_switch("log", log)
    if not starts:
        return np.empty(0)
    listing = list_states(partial(step, **parameters) if parameters else step, starts)
    chain, order = ordered_chain(listing)
    if size is not None and size.epochs[-1][2] > 0:
        check_ends_under_growth(listing)
    timeline, gains = _timeline(listing, size), _gains(rewards, listing)
    positive, negative = _solve_chain(listing, chain, order, gains, timeline)
    values = _difference(positive, negative, starts, log, exact=timeline.planned_steps() == 1)
    return values if _is_many(start) else float(values[0])


def _is_many(start: object) -> bool:
    return isinstance(start, list | range) or (isinstance(start, np.ndarray) and start.ndim > 0)


def _check_starts(start: Any) -> list[Hashable]:
    given = start.tolist() if isinstance(start, np.ndarray) else start
    starts = list(given) if _is_many(start) else [given]
    try:
        hash(tuple(starts))
    except TypeError:
        allowed = "a hashable state, such as a number or a tuple, or a list of such states"
        raise refusal("start", allowed, start) from None
    return starts


def _check_rewards(reward: Any) -> list[Reward]:
    if reward is None or callable(reward):
        return [] if reward is None else [reward]
    if isinstance(reward, tuple | list) and len(reward) == 2 and all(map(callable, reward)):
        return list(reward)
    raise refusal("reward", "a function of the state, a pair of them, or None", reward)


def _gains(rewards: list[Reward], listing: Listing) -> list[Floats]:
    """Give each reward for each state. An end gains nothing."""
    gains, ends = [np.zeros(len(listing.states)) for _ in rewards], set(listing.ends.tolist())
    for reward, column in zip(rewards, gains, strict=True):
        for number, state in enumerate(listing.states):
            if number in ends:
                continue
            try:
                gain = reward(state)
            except Exception as error:
                raise raised_at("reward", state, error) from error
            column[number] = as_number(gain, "reward", state, "a finite number")
    return gains


def _timeline(listing: Listing, size: PopulationSize | None) -> Timeline:
    """Cut the past into panels that are short enough for the chain's fastest state."""
    coalescences = listing.rates[listing.coalescences]
    if size is None or not len(coalescences):
        return Timeline(None, 2, 0)
    coalescing, others = (
        float(np.bincount(listing.sources[kind], listing.rates[kind]).max(initial=0))
        for kind in (listing.coalescences, ~listing.coalescences)
    )
    lineages = math.sqrt(2 * min(coalescing, 1e300))  # so many would coalesce at about that rate
    return Timeline(size, lineages, 2 * others / lineages, slowest=float(coalescences.min()))


def _solve_chain(
    listing: Listing, chain: Chain, order: np.ndarray, gains: list[Floats], timeline: Timeline
) -> list[Probabilities]:
    """Solve the chain by the quick methods if they will do, or else reorder it and use them all."""
    from analytic._solver.blocks import UnsolvedBlock

    with suppress(UnsolvedBlock):
        return _solve_by_sign(chain, [gain[order] for gain in gains], timeline, quick_only=True)
    chain, order = ordered_chain(listing, for_elimination=True)
    try:
        return _solve_by_sign(chain, [gain[order] for gain in gains], timeline, quick_only=False)
    except UnsolvedBlock as error:
        state = show_value(listing.states[order[error.state]])
        raise InputError(f"{error}; state {state} is one of them") from None


def _solve_by_sign(
    chain: Chain, gains: list[Floats], timeline: Timeline, *, quick_only: bool
) -> list[Probabilities]:
    """Give the positive and the negative part of the mean, as the solver takes no negative number.

    For a pair of rewards, the mean product of the totals is itself a mean total. Its reward is each
    one's gain, times the mean total of the other that is still to come.
    """
    from analytic._solver.blocks import ChainSolver, Mean

    means: list[Mean] = []

    def add(end_values: Floats, rewards: Iterable[tuple[Floats, int | None]]) -> int | None:
        """Ask for a mean and give its index, or None if it is 0 at every state."""
        rewards = [(gain, factor) for gain, factor in rewards if gain.any()]
        if not rewards and not end_values.any():
            return None
        means.append(Mean(end_values, rewards))
        return len(means) - 1

    def part(values: Floats, sign: int) -> Floats:
        return np.maximum(sign * values, 0)

    signs, zeros = (1, -1), np.zeros(len(chain.end_values))
    if len(gains) < 2:
        parts = [
            add(part(chain.end_values, sign), [(part(gain, sign), None) for gain in gains])
            for sign in signs
        ]
    else:
        totals = [
            (other, sign, total)
            for own, other in (gains, gains[::-1])
            for sign in signs
            if (total := add(zeros, [(part(own, sign), None)])) is not None
        ]
        parts = [
            add(zeros, [(part(other, sign * own), total) for other, own, total in totals])
            for sign in signs
        ]

    solved = np.zeros((2, len(parts), len(chain.starts)))  # mantissas and scales
    if means:
        states = len(chain.first_move) - 1
        _check_steps(timeline, len(chain.moves) * len(means), states)
        # At ρ = 2 the solver's unit for rates other than coalescence, ρ/2, is 1.
        solver = ChainSolver(
            chain, means, theta=0, rho=2, most_work=MAX_CHAIN_WORK, quick_only=quick_only
        )
        found = np.reshape(timeline.solve(solver, states), (2, len(means), -1))
        for place, index in enumerate(parts):
            if index is not None:
                solved[:, place] = found[:, index]
    return [Probabilities(*solved[:, place]) for place in range(len(parts))]


def _check_steps(timeline: Timeline, moves: int, states: int) -> None:
    """Refuse at once a chain whose moves are too many to handle in each step in time."""
    steps = timeline.planned_steps()
    if moves * _PASSES * steps > MAX_CHAIN_WORK:
        raise InputError(
            f"the chain's {states:,} states need about {show_count(steps)} steps "
            "in time under this size, which is past the limit on work; make the chain smaller"
        )


def _difference(
    positive: Probabilities, negative: Probabilities, starts: list[Any], log: bool, *, exact: bool
) -> Floats:
    """Subtract the negative part of each mean, and say so where too few digits are left.

    `exact` says that each part is right but for rounding, as it is at a constant size.
    """
    scale = np.where(positive.logs() >= negative.logs(), positive.scale, negative.scale)
    gained, lost = (
        part._replace(scale=part.scale - scale).floats() for part in (positive, negative)
    )
    error = (_ROUNDING if exact else _ACCURACY) * np.minimum(gained, lost)
    net = np.where(abs(gained - lost) > error, gained - lost, 0.0)
    vague = (error > (_ACCURACY if exact else 1000 * _ACCURACY) * abs(net)) & ((net != 0) | log)
    magnitude = Probabilities(abs(net), scale)
    if log and (net < 0).any():
        state = show_value(starts[np.argmax(net < 0)])
        raise InputError(f"the mean from state {state} is negative, so it has no logarithm")
    if vague.any():
        first = int(np.argmax(vague))
        bound = Probabilities(error, scale).floats()[first]
        problem = (
            f"the positive and negative parts of the mean from state {show_value(starts[first])} "
            f"nearly cancel, so it is right only to about {bound:.0e}"
        )
        if log:
            raise InputError(f"{problem}, and its logarithm cannot be given")
        warnings.warn(problem, stacklevel=3)
    return magnitude.logs() if log else np.sign(net) * magnitude.floats()
