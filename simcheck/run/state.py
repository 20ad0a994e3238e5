"""How far a job has come, and what it shows so far."""

from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcheck.run.jobs import Job
from simcheck.run.trials import too_rare
from simcheck.stats.binomial import Count
from simcheck.stats.brackets import Bracket
from simcheck.stats.evidence import Evidence
from simcheck.stats.free_means import FreeMean
from simcheck.stats.means import Mean
from simcheck.stats.move_rates import MoveRates
from simcheck.stats.ratios import Ratio
from simcheck.stats.tally import Tally


@dataclass
class JobState:
    job: Job
    chunks_done: int = 0
    tally: Tally = field(default_factory=Tally)
    precise: bool = False
    """Whether the job has a precision, and has reached it."""
    modules: dict[str, str] = field(default_factory=dict)
    """The digest of each module of the user's that was loaded where the chunks were run."""
    drawn: int = 0
    """Under a user's condition: the replicates that were drawn, to give those in the tally."""

    @property
    def finished(self) -> bool:
        has_enough = self.precise or self.tally.count == self.job.keeps
        return has_enough or self.chunks_done >= self.job.layout.chunks

    @property
    def draws_left(self) -> int:
        return 0 if self.finished else self.job.draws_for(self.job.replicates - self.replicates)

    @property
    def chunks_left(self) -> int:
        """Under a user's condition, this is a guess."""
        layout = self.job.layout
        if self.job.keeps:
            most = min(self.drawn + self.draws_left, layout.units)
            layout = layout._replace(replicates=most, units=most)
        return max(1, layout.chunks - self.chunks_done)

    @property
    def replicates(self) -> int:
        return self.job.layout.replicates_in(self.tally.count)

    @property
    def evidence(self) -> Evidence:
        """The tally so far, in the form that gives the estimate, its interval and its tests."""
        if self.tally.at_most is None:
            return self._evidence_of(self.tally)
        return Bracket(self._evidence_of(self.tally), self._evidence_of(self.tally.at_most))

    def _evidence_of(self, tally: Tally) -> Evidence:
        kind = self.job.point.quantity.kind
        if tally.moves is not None:
            return MoveRates.of(tally.moves, tally.count)
        if kind == "probability" and not self.job.method.integrates:
            return Count(int(tally.sums[1, 0]), tally.count)
        if kind in ("number", "ratio"):
            return (Ratio if kind == "ratio" else FreeMean).of_statistic(tally)
        if self.job.method.batched:
            return Mean.of_batches(tally, self.replicates, self.job.streams.largest_batch)
        if kind == "share":
            return Mean.per_event(tally)
        return Mean.of(tally, limited=kind != "mean")

    @property
    def mean_events(self) -> float | None:
        sums = self.tally.sums
        is_known = self.job.point.quantity.shows_events and (0, 1) in sums
        return float(sums[0, 1] / sums[0, 0]) if is_known else None

    def add(self, tally: Tally) -> None:
        """Take in the next chunk. Chunks come in order, so where a job stops is reproducible."""
        job = self.job
        self.tally += tally if tally.unsifted is None else self._sifted(tally, *tally.unsifted)
        self.chunks_done += 1
        self.precise = bool(job.precision and self.tally.count and self._within(job.precision))
        is_short = job.keeps and not self.precise and self.tally.count < job.keeps
        if is_short and self.finished and job.can_redraw:
            raise too_rare(job.point, self.tally.count, self.drawn)

    def _sifted(self, tally: Tally, values: NDArray[Any], divisors: NDArray[Any] | None) -> Tally:
        """Sum up the replicates of a chunk that meet the condition, as far as they are wanted."""
        wanted = self.job.replicates - self.tally.count
        met = np.flatnonzero(~np.isnan(values))[:wanted]
        self.drawn += int(met[-1]) + 1 if len(met) == wanted else len(values)
        if not len(met):
            return Tally(faults=tally.faults)
        found = self.job.task.tally(values[met], None if divisors is None else divisors[met])
        return replace(found, faults=tally.faults)

    def note_modules(self, digests: dict[str, str]) -> None:
        """Take in the modules that a chunk used. One that changed in mid-run matches no digest."""
        for name, digest in digests.items():
            self.modules[name] = digest if self.modules.get(name, digest) == digest else "several"

    def _within(self, precision: float) -> bool:
        """Whether the estimate has reached the relative standard error `precision`.

        The standard error alone can be small by luck, so the confidence interval must be narrow
        too. And a rough interval will not do: it is narrowest in the runs that have missed a tail.
        """
        evidence = self.evidence
        wanted = precision * abs(evidence.estimate)
        if not (wanted > 0 and evidence.se <= wanted) or evidence.ci_method == "rough":
            return False
        low, high = evidence.interval(0.99)
        return (high - low) / 2 <= 1.25 * NormalDist().inv_cdf(0.995) * wanted
