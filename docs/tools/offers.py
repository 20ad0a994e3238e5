"""The manual's table of what each engine can do, from the samplers' own offers."""

from simcheck.engines import ENGINES
from simcheck.engines.sampler import Offer, Sampler
from simcheck.engines.task import SEVERAL_DEMES, Task
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES

_TAKES = {
    "recombinations": "a number of events, `given_galled`",
    "gamma": "`gamma`",
    "rate_map": "`rate_map`",
    SEVERAL_DEMES: "several demes",
    "genotype_error": "imperfect data",
    "criterion": "any `criterion`, `max_level`",
}


def table() -> str:
    rows = [["`--engine`", "`--method`", "`--model`", "`--loci`", "also takes", "quantities"]]
    rows += [["---"] * len(rows[0])]
    for samplers in ENGINES.values():
        offers = [(each, offer) for each in samplers for offer in each.offers(Task(Scenario(2)))]
        rows += [_row(sampler, offer) for sampler, offer in offers]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _row(sampler: Sampler, offer: Offer) -> list[str]:
    def values(name: str) -> str:
        listed = [x.removeprefix(f"{name}=") for x in offer.parts if x.startswith(f"{name}=")]
        return ", ".join(listed) or "any"

    served = [f"`{name}`" for name, x in QUANTITIES.items() if sampler.serves(x, offer.method)]
    every = "all" if offer.detail == "graph" else "those of local trees or sites"
    return [
        sampler.name,
        offer.method.name,
        values("model"),
        values("loci"),
        ", ".join(words for name, words in _TAKES.items() if name in offer.parts),
        every if len(served) == len(QUANTITIES) else ", ".join(served),
    ]
