"""The compiled solver of a `Chain`, which takes one block of states at a time.

A state's value is its *gain*, which is its reward plus Σ rate × value(next state), over its total
rate. Each block leads only to blocks already solved. One with a single state needs just that
division, and `circles` solves the others.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from _simcheck_jit.kernels import entry, kernel
from analytic._inputs import InputError
from analytic._moves import Event
from analytic._solver.chains import RECOMBINATION, Chain
from analytic._solver.circles import (
    GAVE_UP,
    Block,
    Elimination,
    Iteration,
    eliminate,
    iterate,
    iterate_stiff,
    working_space,
)
from analytic._solver.limits import MAX_BLOCK_WORK, STATES_PER_CALL
from analytic._solver.rates import event_rates, share_of
from analytic._solver.results import Probabilities
from analytic._solver.timeline import Steps
from analytic._solver.wide import (
    ONE,
    ZERO,
    Wide,
    load,
    normalised,
    over,
    plus,
    store,
    times,
    widened,
)

_TOTAL, _GAIN = 0, 1
_NO_FACTOR = -1


class Mean(NamedTuple):
    """A mean to find for every state: that of a value at the end, plus rewards on the way.

    Attributes:
        end_values: The value at each end of the chain. None may be negative.
        rewards: Pairs of what each state gains, in the units of a recombination's rate, and the
            index of an earlier `Mean` that multiplies this gain, or None.
    """

    end_values: np.ndarray
    rewards: Sequence[tuple[np.ndarray, int | None]] = ()


class UnsolvedBlock(InputError):
    """A block is too large to eliminate, and too slow to iterate. `state` is one of its states."""

    def __init__(self, state: int, size: int) -> None:
        super().__init__(
            f"{size:,} states that all lead to one another are too many to solve exactly, "
            "and their values do not settle to 1e-9 by iteration"
        )
        self.state = state


class Arrays(NamedTuple):
    """A `Chain` with its rates and its `Mean`s, for the kernels. The rates are wide numbers."""

    moves: np.ndarray
    first_move: np.ndarray
    block_bounds: np.ndarray
    events: np.ndarray  # the `Event` of each kind of move
    unit_rates: np.ndarray  # at size 1, by [_TOTAL for the total rate or _GAIN for the gain, kind]
    rates: np.ndarray  # the same at the current size
    end_values: np.ndarray  # by mean and end
    rewards: np.ndarray  # by reward and state
    first_reward: np.ndarray  # where the rewards of each mean start
    factors: np.ndarray  # by reward, the mean that multiplies it, or _NO_FACTOR
    attempts: np.ndarray  # by block, the attempt that last solved it; see `_solve_circles`
    quick_only: bool


def recombination_rewards(chain: Chain) -> np.ndarray:
    """Give the reward for each state whose total is, on average, the number of recombinations."""
    states = len(chain.first_move) - 1
    sources = np.repeat(np.arange(states), np.diff(chain.first_move))
    ways = chain.moves["ways"] * (chain.moves["kind"] == RECOMBINATION)
    return np.bincount(sources, ways, minlength=states)


class ChainSolver:
    """Solves a chain over any steps in time, and gives each mean in turn, for each start.

    With `per_rho`, each recombination gains 1/2 instead of ρ/2. That divides the result by ρ^R, for
    R recombinations, and is only for chains without circles. `most_work` limits the moves handled
    over all calls. With `quick_only`, a block that needs more than the first two attempts of
    `_solve_circles` is an `UnsolvedBlock`.
    """

    def __init__(
        self,
        chain: Chain,
        means: Sequence[Mean],
        theta: float,
        rho: float,
        *,
        per_rho: bool = False,
        most_work: float = math.inf,
        quick_only: bool = False,
    ) -> None:
        totals, gains = event_rates(theta, rho), event_rates(theta, 1.0 if per_rho else rho)
        unit_rates = np.array(
            [
                [share_of(rates[event], share) for event, share in chain.kinds]
                for rates in (totals, gains)
            ]
        )
        rewards = [reward for mean in means for reward in mean.rewards]
        self._starts, self._states = chain.starts, len(chain.first_move) - 1
        self._work, self._most_work = 0, most_work
        self._arrays = Arrays(
            chain.moves,
            chain.first_move,
            chain.block_bounds,
            events=np.array([event for event, _ in chain.kinds], np.int64),
            unit_rates=unit_rates,
            rates=np.empty_like(unit_rates),
            end_values=np.array([mean.end_values for mean in means], float),
            rewards=np.array([gain for gain, _ in rewards], float).reshape(
                len(rewards), self._states
            ),
            first_reward=np.cumsum([0, *(len(mean.rewards) for mean in means)]),
            factors=np.array([_NO_FACTOR if of is None else of for _, of in rewards], np.int64),
            attempts=np.zeros(len(chain.block_bounds), np.int64),
            quick_only=quick_only,
        )
        self._space = working_space(
            states=int(np.diff(chain.block_bounds).max(initial=0)),
            moves=int(np.diff(chain.first_move[chain.block_bounds]).max(initial=0)),
        )

    def __call__(self, steps: Steps) -> Probabilities:
        values = np.full((len(self._arrays.end_values), self._states, 2), ZERO)
        while len(steps):
            taken, work, unsolved = _take_steps(self._arrays, *self._space, values, steps)
            if unsolved >= 0:
                first, past = self._arrays.block_bounds[unsolved : unsolved + 2]
                raise UnsolvedBlock(int(first), int(past - first))
            steps, self._work = steps[taken:], self._work + work
            if self._work > self._most_work:
                raise InputError(
                    f"the chain's {self._states:,} states are past the limit on work under this "
                    "size; make the chain smaller or soften the changes"
                )
        return Probabilities(*values[:, self._starts].reshape(-1, 2).T)


@entry
def _take_steps(
    chain: Arrays,
    block: Block,
    elimination: Elimination,
    iteration: Iteration,
    values: np.ndarray,
    steps: Steps,
) -> tuple[int, int, int]:
    """Carry `values`, by mean and state, through the first few `steps` towards the present.

    Returns the number of steps taken, the work done, and a block that could not be solved or -1.
    """
    work = 0
    for step in range(len(steps)):
        ending = widened(steps[step, 1])
        _scale_rates(chain, widened(steps[step, 0]))
        for mean in range(len(values)):
            own = values[mean]
            for end in range(chain.block_bounds[0]):
                store(own, end, widened(chain.end_values[mean, end]))
            for index in range(len(chain.block_bounds) - 1):
                first, past = chain.block_bounds[index], chain.block_bounds[index + 1]
                _set_up(chain, block, values, mean, first, past, ending)
                if past - first == 1:
                    store(own, first, over(load(block.gains, 0), load(block.exits, 0)))
                    continue
                done = _solve_circles(chain, index, block, elimination, iteration, own[first:past])
                if done == GAVE_UP:
                    return step, work, index
                work += done
            work += len(chain.moves)
        if work > 10 * STATES_PER_CALL:
            return step + 1, work, -1
    return len(steps), work, -1


@kernel
def _scale_rates(chain: Arrays, size: Wide) -> None:
    """Set the rates for this size. Time is scaled so that coalescences keep their rates."""
    for kind in range(len(chain.events)):
        factor = ONE if chain.events[kind] == Event.MERGER else size
        for use in (_TOTAL, _GAIN):
            rate = times(load(chain.unit_rates[use], kind), factor)
            store(chain.rates[use], kind, normalised(rate))


@kernel
def _set_up(
    chain: Arrays, block: Block, values: np.ndarray, mean: int, first: int, past: int, ending: Wide
) -> None:
    """Write the equations of the states from `first` up to `past` into `block`.

    `ending` is the rate at which this step in time ends, which leads to the older step's value.
    """
    totals, gains, own = chain.rates[_TOTAL], chain.rates[_GAIN], values[mean]
    inner = 0
    for state in range(first, past):
        gain, exit_rate = times(ending, load(own, state)), ending
        for reward in range(chain.first_reward[mean], chain.first_reward[mean + 1]):
            rate = times(widened(chain.rewards[reward, state]), load(gains, RECOMBINATION))
            if chain.factors[reward] != _NO_FACTOR:
                rate = times(normalised(rate), load(values[chain.factors[reward]], state))
            gain = plus(gain, rate)
        for listed in range(chain.first_move[state], chain.first_move[state + 1]):
            move = chain.moves[listed]
            ways = widened(move["ways"])
            rate = normalised(times(ways, load(gains, move["kind"])))
            if move["after"] < first:
                gain = plus(gain, times(rate, load(own, move["after"])))
                exit_rate = plus(exit_rate, times(ways, load(totals, move["kind"])))
            else:
                block.targets[inner] = move["after"] - first
                store(block.rates, inner, rate)
                inner += 1
        store(block.gains, state - first, normalised(gain))
        store(block.exits, state - first, normalised(exit_rate))
        block.first_move[state - first + 1] = inner


@kernel
def _solve_circles(
    chain: Arrays,
    index: int,
    block: Block,
    elimination: Elimination,
    iteration: Iteration,
    values: np.ndarray,
) -> int:
    """Solve block `index` by whichever method is quickest, and give the work done or `GAVE_UP`.

    Even attempts eliminate and odd ones iterate, each allowed more work than the last. They start
    from the attempt that solved this block in the step before.
    """
    size, work = len(values) + block.first_move[len(values)], 0
    last_chances = 2
    while last_chances and not (chain.quick_only and chain.attempts[index] > 1):
        attempt = chain.attempts[index]
        allowed = min(size * (4.0 if attempt == 0 else 64 * 2.0**attempt), MAX_BLOCK_WORK)
        if attempt % 2 == 0:
            done = eliminate(block, elimination, values, int(allowed))
        elif attempt == 1:
            done = iterate(block, iteration, values)
        else:
            done = iterate_stiff(block, iteration, values, int(allowed))
        if done != GAVE_UP:
            return work + done
        work += int(allowed)
        chain.attempts[index] += 1
        last_chances -= allowed == MAX_BLOCK_WORK and attempt > 1
    return GAVE_UP
