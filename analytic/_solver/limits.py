"""Refuse work that is too large, before any memory is taken for it."""

from analytic._inputs import InputError, show_count

MAX_STATES = 2_000_000_000
MAX_MEGABYTES = 3_000


def check_work(states: int, memory: int, *, n: int, **others: int) -> None:
    """Refuse a solve of too many states or too many bytes, naming the arguments that set them."""
    megabytes = memory // 10**6
    if states > MAX_STATES:
        need = f"{show_count(states)} states, past the limit of {MAX_STATES:,}"
    elif megabytes > MAX_MEGABYTES:
        need = f"{show_count(megabytes)} MB for its states, past the limit of {MAX_MEGABYTES:,} MB"
    else:
        return
    causes = {"n": n} | {name: value for name, value in others.items() if value}
    given = ", ".join(f"{name}={value}" for name, value in causes.items())
    raise InputError(f"{given} needs about {need}; lower {' or '.join(causes)}")
