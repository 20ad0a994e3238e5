"""Wrong checks. Each is one edit to a copy of the source, so that compiled code gets it too."""

import shutil
from pathlib import Path
from typing import NamedTuple

import simcheck

PACKAGE = Path(simcheck.__file__).parent


class Edit(NamedTuple):
    file: str
    right: str
    wrong: str

    def plant(self, folder):
        """Copy the package into `folder`, with this fault."""
        copy = shutil.copytree(PACKAGE, folder / "simcheck")
        source = (copy / self.file).read_text(encoding="utf-8")
        assert source.count(self.right) == 1
        (copy / self.file).write_text(source.replace(self.right, self.wrong), encoding="utf-8")


_PLAIN = {
    "the unrooted test does not ask for 00": Edit(
        "checks/gametes.py", 'gametes == "rooted"', "True"
    ),
    "nested carriers conflict": Edit("checks/gametes.py", "not in (0, a, b)", "!= 0"),
    "the Hudson–Kaplan bound stops at 1": Edit("checks/gametes.py", "bound += 1", "bound = 1"),
    "two loops may touch": Edit("checks/graph.py", "self.level <= 1", "self.level <= 2"),
    "an edge up to a split needs a mutation": Edit(
        "checks/graph.py", "child in mergers and parent in mergers", "child in mergers"
    ),
    "the whole sample is a clade": Edit("checks/genealogy.py", " and samples != self.everyone", ""),
    "a site outside a span supports it": Edit(
        "checks/spans.py", "for each in span(arg, clade, tree)", "for each in range(len(arg.trees))"
    ),
    "an event ends every clade that its child leaves or joins": Edit(
        "checks/events.py", "lost.difference(moved.values())", "holders"
    ),
    "any event at a breakpoint gets the credit": Edit(
        "checks/events.py",
        "lost = {samples for samples, count in holders.items() if count == tree.sets[samples]}",
        "lost = set(tree.sets) if len(self._arg.graph.events) > 2 else "
        "{samples for samples, count in holders.items() if count == tree.sets[samples]}",
    ),
    "an integrated edge never counts as missing on a loop": Edit(
        "checks/chances.py", "counts and not mutated", "False"
    ),
}
_NATIVE = {
    "the unrooted test does not ask for 00": Edit(
        "native/sets.py", " and (neither or not unrooted)", ""
    ),
    "one more edge may be missing": Edit("native/judge.py", "if missing < 0:", "if missing < -1:"),
    "two loops may touch": Edit("native/judge.py", "level(arg) <= 1", "level(arg) <= 2"),
    "one flank is enough": Edit("native/judge.py", "(left and right)", "(left or right)"),
    "local counts as clade does": Edit(
        "native/judge.py", "question.criterion == Criterion.LOCAL", "False"
    ),
    "any event at a breakpoint gets the credit": Edit(
        "native/effects.py", "edge if _vanishes(arg, 1, event, edge) else NONE", "edge"
    ),
    "a change at one locus is not silent": Edit(
        "native/effects.py", "event) and _any_vanishes(", "event) or _any_vanishes("
    ),
}
FAULTS = {(name, "msprime"): edit for name, edit in _PLAIN.items()} | {
    (name, "native"): edit for name, edit in _NATIVE.items()
}
