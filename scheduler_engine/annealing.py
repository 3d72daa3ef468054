"""Repeats the rematch move on one goal at a time, in walks under noise that fades."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from scheduler_engine.appeal import Appeal, Floats, scale_of
from scheduler_engine.bottlenecks import Bottlenecks, Ceiling
from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import PROGRAMME, Deadline
from scheduler_engine.goals import GoalTotals, goal_totals
from scheduler_engine.pins import Pins
from scheduler_engine.problem import Objective
from scheduler_engine.record import Record
from scheduler_engine.rematch import Rematcher


@dataclass(frozen=True)
class WalkSettings:
    """How a walk goes. Figures are parts of a usual gain."""

    temperature: float
    """The noise at the start."""
    later_weight: float = 0.04
    """How much the later goals count."""
    price_share: float = 0
    """The part of a bottleneck's dual price that is charged for using one of its lorries."""
    bound_bonus: float = 0
    """A bonus for the orders that the bottlenecks leave room for."""
    left_out_bonus: float = 0
    """What such an order adds to its bonus with each move that leaves it out."""


# Where the ceiling can be reached, trusting the bottlenecks gets there soonest. Where it cannot,
# they mislead about a few orders, so later walks trust them less.
_KEEPING = (
    WalkSettings(
        temperature=0.02, later_weight=0.001, price_share=0.5, bound_bonus=0.1, left_out_bonus=0.04
    ),
    WalkSettings(temperature=0.05, later_weight=0.001, price_share=0.3),
    WalkSettings(
        temperature=0.04, later_weight=0.001, price_share=0.5, bound_bonus=0.1, left_out_bonus=0.3
    ),
    WalkSettings(temperature=0.05, later_weight=0.01),
)
# Each goal's part of the time, and the settings that its walks take in turn.
_EFFORT: dict[Objective, tuple[float, tuple[WalkSettings, ...]]] = {
    "priority": (6, _KEEPING),
    "cost": (14, _KEEPING),
    "stability": (2, (WalkSettings(temperature=0.2),)),
    "satisfaction": (5, (WalkSettings(temperature=0.15),)),
    "retiming": (2, (WalkSettings(temperature=0.1),)),
    "kept": (0.5, _KEEPING[:1]),
    "experience": (1.5, (WalkSettings(temperature=0.1),)),
    "fit": (0.5, (WalkSettings(temperature=0.01),)),
}
_COOLING = 0.05
_BONUS_DECAY = 0.999
_OPENING_MOVES = 400
_FIRST_WALK_MOVES = 1000
_MOST_PAIRS_ALONE = 10_000


class Annealing:
    def __init__(self, day: Day, pins: Pins, record: Record, report: Callable[[], None]) -> None:
        self._day, self._pins, self._record, self._report = day, pins, record, report
        scales = {rank: scale_of(goal, pins.domains) for rank, goal in enumerate(record.goals)}
        self._scales = {rank: scale for rank, scale in scales.items() if scale}
        self.domains = pins.domains
        """The pairs that a plan as good as the record on its settled goals may use."""
        self._held: GoalTotals = ()
        self._random = np.random.default_rng(0)
        self._bottlenecks = Bottlenecks(day, pins.domains, pins.ties)

    def open(self, start: Placement, deadline: Deadline) -> None:
        """A set number of moves that are the same on every run."""
        for rank in self._unsettled(deadline):
            goal = self._record.goals[rank]
            moves = _OPENING_MOVES if goal.any_lorry else _OPENING_MOVES // 4
            stages = (move / moves for move in range(moves))
            ceiling = self._ceiling(deadline)
            self._walk(start, _EFFORT[goal.name][1][0], ceiling, stages, deadline)
            self._narrow(ceiling)
            start = self._record.placement
            if rank >= self._record.settled:
                return

    def run(self, seed: int, deadline: Deadline) -> None:
        """Uses all the time that is left, unless every goal is settled first."""
        record, self._random = self._record, np.random.default_rng(seed)
        parts = {rank: _EFFORT[record.goals[rank].name][0] for rank in self._scales}
        for rank in self._unsettled(deadline):
            share = parts[rank] / sum(part for later, part in parts.items() if later >= rank)
            turn = deadline.within(deadline.seconds_left * share)
            if record.goals[rank].any_lorry:
                self._keep_more(turn)
                continue
            if rank == min(self._scales) and not self._pins.ties:
                self._solve_alone(turn.within(turn.seconds_left / 2))
            settings = _EFFORT[record.goals[rank].name][1][0]
            self._walk(record.placement, settings, None, _stages(np.inf, turn), turn)

    def _keep_more(self, turn: Deadline) -> None:
        """Walks with each setting, ever longer. A walk that gains nothing hands over to repair."""
        record, rank = self._record, self._record.focus
        ceiling = self._ceiling(turn.within(turn.seconds_left / 3))
        series = _EFFORT[record.goals[rank].name][1]
        if ceiling and not ceiling.tolls:
            # There may be room for every order, so none should be given up.
            series = tuple(settings for settings in series if settings.left_out_bonus)
        for walk in count():
            if turn.passed or record.settled > rank:
                break
            cycle, place = divmod(walk, len(series))
            stages = _stages(_FIRST_WALK_MOVES * (1 + cycle), turn)
            before, seconds = record.totals[: rank + 1], turn.seconds_left
            self._walk(record.placement, series[place], ceiling, stages, turn)
            if record.totals[: rank + 1] == before:
                self._repair(turn.within(seconds - turn.seconds_left))
        self._narrow(ceiling)

    def _narrow(self, ceiling: Ceiling | None) -> None:
        """Once the goal in focus is settled, drops the pairs that would unsettle it."""
        record, rank = self._record, self._record.focus
        if ceiling and record.settled > rank and record.totals[:rank] == self._held:
            pinned = goal_totals(record.goals, self._pins.placement)[rank]
            self.domains = ceiling.narrow(self.domains, record.totals[rank] - pinned)

    def _solve_alone(self, deadline: Deadline) -> None:
        """Few pairs count toward satisfaction or stability, so as first goal it is a small task."""
        record, pins = self._record, self._pins
        goal, earlier = record.goals[record.focus], record.totals[: record.focus]
        gaining = Appeal([self._scales[record.focus]], 0, pins.domains, 0).of_pair > 0
        gaining &= pins.domains
        if gaining.sum() > _MOST_PAIRS_ALONE or not deadline.load(PROGRAMME):
            return
        from scheduler_engine.programme import Programme

        programme = Programme(self._day, gaining, pins.placement, deadline)
        if programme.maximise(goal):
            record.cap(earlier, goal_totals([goal], programme.placement)[0])
        record.offer(programme.placement)

    def _repair(self, deadline: Deadline) -> None:
        if not deadline.load(PROGRAMME):
            return
        from scheduler_engine.repair import Repair

        record = self._record
        repair = Repair(self._day, self.domains, record, self._random)
        while not deadline.passed and record.settled <= record.focus:
            self._report()
            repair.step(deadline)

    def _unsettled(self, deadline: Deadline) -> Iterator[int]:
        for rank in self._scales:
            if rank >= self._record.settled and not deadline.passed:
                self._record.focus = rank
                yield rank

    def _ceiling(self, deadline: Deadline) -> Ceiling | None:
        """Also tells the record how far the goal in focus can go."""
        record = self._record
        goal, earlier = record.goals[record.focus], record.totals[: record.focus]
        if not goal.any_lorry:
            return None
        self._held = earlier
        pinned = goal_totals(record.goals, self._pins.placement)
        held = [
            (record.goals[rank].worth, total - pinned[rank])
            for rank, total in enumerate(earlier)
            if record.goals[rank].any_lorry
        ]
        if ceiling := self._bottlenecks.ceiling(goal.worth, held, deadline):
            record.cap(earlier, pinned[record.focus] + ceiling.most)
        return ceiling

    def _walk(
        self,
        start: Placement,
        settings: WalkSettings,
        ceiling: Ceiling | None,
        stages: Iterator[float],
        deadline: Deadline,
    ) -> None:
        """Makes a move at each stage, from 0 (hot) to 1 (cold). Earlier goals never slip."""
        record, rank = self._record, self._record.focus
        if deadline.passed or record.settled > rank or not self.domains.any():
            return
        appeal = self._appeal(settings, ceiling)
        rematcher = Rematcher(self._day, self.domains, self._random, self._pins.seats)
        wanted: Floats = ceiling.share if ceiling else np.ones(len(start))
        placement, reached = start.copy(), goal_totals(record.goals, start)
        built_up = np.zeros(len(placement))
        for stage in stages:
            if deadline.passed or record.settled > rank:
                return
            self._report()
            if record.totals[:rank] > reached[:rank]:
                placement = record.placement.copy()
                reached = goal_totals(record.goals, placement)
            temperature = settings.temperature * _COOLING**stage
            bonus = settings.bound_bonus * wanted + built_up
            orders, lorries = rematcher.propose(placement, appeal, temperature, bonus)
            moved = lorries != placement[orders]
            orders, lorries = orders[moved], lorries[moved]
            after = tuple(
                total + goal.total(orders, lorries) - goal.total(orders, placement[orders])
                for total, goal in zip(reached, record.goals, strict=True)
            )
            if after[:rank] >= reached[:rank]:
                proposed = placement.copy()
                proposed[orders] = lorries
                if self._pins.ties.hold(proposed):
                    placement, reached = proposed, after
                    record.offer(placement, reached)
            built_up = _BONUS_DECAY * built_up + settings.left_out_bonus * wanted * (
                placement == OUT
            )

    def _appeal(self, settings: WalkSettings, ceiling: Ceiling | None) -> Appeal:
        rank, domains = self._record.focus, self.domains
        focus = list(self._scales).index(rank)
        appeal = Appeal(list(self._scales.values()), focus, domains, settings.later_weight)
        if ceiling and settings.price_share:
            usual = self._scales[rank].usual
            for bottleneck, toll in ceiling.tolls:
                users = np.ix_(bottleneck.peak, bottleneck.lorries)
                appeal.of_pair[users] -= settings.price_share * toll / usual
        return appeal


def _stages(moves: float, turn: Deadline) -> Iterator[float]:
    """Cools over so many moves, or sooner if the turn is ending."""
    seconds = turn.seconds_left
    for move in count():
        if move >= moves or not (left := turn.seconds_left):
            return
        yield max(move / moves, 1 - left / seconds)
