"""Refuse work that is too large, before any memory is taken for it."""

from analytic._inputs import InputError, show_count

MAX_STATES = 2_000_000_000
MAX_LISTED_STATES = 2_000_000
MAX_MEGABYTES = 3_000

# Compiled code cannot be interrupted, so it returns to Python about this often.
STATES_PER_CALL = 1_000_000


def check_work(
    states: int, memory: int, *, steps: int = 1, listed: int = 0, n: int, **others: int
) -> None:
    """Refuse a solve of too many states or too many bytes, naming the arguments that set them.

    `states` are solved in each of `steps` steps in time, and `listed` are written out one by one.
    """
    megabytes = memory // 10**6
    if listed > MAX_LISTED_STATES:
        need = f"{show_count(listed)} listed states, past the limit of {MAX_LISTED_STATES:,}"
    elif states * steps > MAX_STATES:
        in_time = f" over {show_count(steps)} steps in time" if steps > 1 else ""
        need = f"{show_count(states * steps)} states{in_time}, past the limit of {MAX_STATES:,}"
    elif megabytes > MAX_MEGABYTES:
        need = f"{show_count(megabytes)} MB for its states, past the limit of {MAX_MEGABYTES:,} MB"
    else:
        return
    causes = {"n": n} | {name: value for name, value in others.items() if value}
    given = ", ".join(f"{name}={value}" for name, value in causes.items())
    raise InputError(f"{given} needs about {need}; lower {' or '.join(causes)}")
