"""Choose the sampler for a task, or say why there is none and what would do instead."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from simcheck.engines import ENGINES
from simcheck.engines.measure import Detail
from simcheck.engines.methods import COUNT, METHODS, Method
from simcheck.engines.sampler import Offer, Sampler
from simcheck.engines.task import Needs, Task
from simcheck.errors import InputError
from simcheck.model.spelling import show

_DETAILS = get_args(Detail)


def choose(engine: str | Sampler | None, task: Task) -> Sampler:
    """Give the sampler by which an engine, or a user's simulator, does `task`.

    With neither, the engine is the first that has the task's method. If it cannot do the task,
    the `InputError` names the cause, and the least change of engine or method that would help.
    """
    if isinstance(engine, Sampler):
        if task.method != COUNT:
            raise InputError(f"a simulator takes only method count, not {task.method.name}")
        if found := _able([engine], task):
            return found
        raise InputError(_refusal([engine], task))
    having = _engines_with(task, task.method)
    if not having:
        allowed = [name for name, method in METHODS.items() if _engines_with(task, method)]
        raise InputError(
            f"method {task.method.name} does not apply to {task.measure.name}, which allows "
            + " or ".join(allowed)
        )
    engine = engine or having[0]
    if engine not in having:
        raise InputError(f"method {task.method.name} needs engine {having[0]}")
    if found := sampler_of(engine, task):
        return found
    raise InputError(_refusal(ENGINES[engine], task) + _advice(engine, task))


def sampler_of(engine: str, task: Task) -> Sampler | None:
    """Give the sampler by which one of our engines would do `task`, or None if it cannot."""
    return _able(ENGINES[engine], task)


def _able(samplers: Sequence[Sampler], task: Task) -> Sampler | None:
    needs = task.needs
    able = [each for each, offer in _offers(samplers, task) if _meets(offer, needs)]
    return next((each for each in able if each.is_worthwhile(task)), able[0] if able else None)


def _offers(samplers: Sequence[Sampler], task: Task) -> list[tuple[Sampler, Offer]]:
    """The offers that these samplers make for the task's method and quantity."""
    return [
        (each, offer)
        for each in samplers
        for offer in each.offers(task)
        if offer.method == task.method and each.serves(task.measure, offer.method)
    ]


def _engines_with(task: Task, method: Method) -> list[str]:
    return [name for name, each in ENGINES.items() if _offers(each, replace(task, method=method))]


def _meets(offer: Offer, needs: Needs) -> bool:
    has_detail = _DETAILS.index(offer.detail) >= _DETAILS.index(needs.detail)
    return has_detail and not _lacking(offer, needs)


def _lacking(offer: Offer, needs: Needs) -> list[str]:
    return [
        name
        for name, value in needs.parts.items()
        if name not in offer.parts and f"{name}={value}" not in offer.parts
    ]


def _refusal(samplers: Sequence[Sampler], task: Task) -> str:
    """Say what keeps all the samplers of one engine from `task`."""
    needs, counted, who = task.needs, replace(task, method=COUNT), samplers[0].label
    if task.method != COUNT and _able(samplers, counted):
        who = f"method {task.method.name} on {who}"
    else:
        task = counted
    offers = [offer for _, offer in _offers(samplers, task)]
    lacking = [_lacking(offer, needs) for offer in offers]
    if not all(lacking):
        offer = offers[lacking.index([])]
        if needs.detail == "trees":
            asks = "finite_sites" if "finite_sites" in needs.parts else task.measure.name
            return f"{asks} needs trees, and there are none from {who}{offer.why_no_more}"
        return f"{task.measure.name} needs a full ARG, and {who} gives none{offer.why_no_more}"
    # Name a part that every sampler lacks, or else one for each, which they cannot take together.
    shared = [name for name in lacking[0] if all(name in each for each in lacking)]
    names = shared[:1] or list(dict.fromkeys(each[0] for each in lacking))
    spelt = [x if needs.parts[x] is True else f"{x}={show(needs.parts[x])}" for x in names]
    refusal = offers[0].cannot_take.format(who=who, name=names[0], part=" with ".join(spelt))
    offered = (part.partition("=") for offer in offers for part in offer.parts)
    others = dict.fromkeys(value for name, _, value in offered if [name] == names)
    return refusal + (f" (it needs {names[0]} {' or '.join(others)})" if others else "")


def _advice(engine: str, task: Task) -> str:
    """Name the least change of method or engine under which a refused task can be done."""
    along = replace(task, scenario=replace(task.scenario, model="smc-prime"))
    is_near = task.scenario.loci == "continuous" and sampler_of(engine, along)
    for other in (engine, *ENGINES):
        for method in (task.method, COUNT):
            if sampler_of(other, replace(task, method=method)):
                changes = [f"engine {other}"] if other != engine else []
                changes += [f"method {method.name}"] if method != task.method else []
                return f": use {' and '.join(changes)}{', or model smc-prime' * bool(is_near)}"
    return ""
