"""The one move that improves a large day.

Cut a stretch of time out of some lorries' days. What each lorry loses stays together as a block,
and each subcontracted order is a block too. Then match blocks to lorries at the greatest appeal.
One matching finds chains of swaps across the whole group that no single swap would.
An order that is a block by itself may also change its start. Groups that are kept stay kept, at
their times; the exact methods decide about those.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from scheduler_engine.appeal import Appeal, Floats
from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Numbers

_GROUP_SIZES = (100, 300)
# A group that is picked for its wishes can be smaller, and so quicker to match.
_WISHING_GROUP_SIZES = (50, 200)
_WISHES_PER_LORRY = 0.4
_MOST_ORDERS_CUT = 1500
# An order that must stay outweighs this many others.
_LEAD = 8
# Breaks ties at random, so that the search wanders among equally good plans.
_JITTER = 0.003
# In each move jobs lean to the start or the end of their windows, which opens gaps for others.
_LEANING_A_MINUTE = 0.0002


class Rematcher:
    def __init__(
        self, day: Day, domains: Mask, random: np.random.Generator, required: Iterable[int] = ()
    ) -> None:
        """`required` has a copy of each order that may not go out."""
        self._day = day
        self._domains = domains
        # Pins need no further thought: the domains already keep their time clear.
        self._movable = domains.any(axis=1)
        self._useful = np.flatnonzero(domains.any(axis=0))
        self._clash_bits = day.clash_bits
        self._random = random
        self._must_stay = (day.group_number > 0) | np.isin(day.origin, day.origin[list(required)])
        self._free = free = np.flatnonzero(self._movable & (day.group_number == 0))
        self._stands_for_order = np.zeros(len(domains), dtype=bool)
        self._stands_for_order[free[np.unique(day.origin[free], return_index=True)[1]]] = True

    def propose(
        self, placement: Placement, appeal: Appeal, heat: float, bonus: Floats
    ) -> tuple[Numbers, Numbers]:
        """Some orders, and a lorry or `OUT` for each, that keep every rule but the ties."""
        day, random = self._day, self._random
        is_out = placement[day.chosen(placement)] == OUT
        left_out = random.permutation(np.flatnonzero(self._stands_for_order & is_out))
        stretch = self._stretch(left_out if appeal.any_lorry else left_out[:0])
        lorries = self._group(placement, appeal, stretch)
        column = np.full(self._domains.shape[1] + 1, OUT)
        column[lorries] = np.arange(len(lorries))
        holder = np.where(self._movable, column[placement], OUT)

        cut = np.flatnonzero(stretch & (holder != OUT))
        if len(cut) > _MOST_ORDERS_CUT:
            stretch &= holder < len(lorries) * _MOST_ORDERS_CUT // len(cut)
            cut = cut[stretch[cut]]
        left_out = left_out[
            : max(len(lorries), _GROUP_SIZES[0]) if appeal.any_lorry else len(lorries)
        ]
        orders = np.concatenate([cut, left_out])
        blocks = np.concatenate([holder[cut], len(lorries) + np.arange(len(left_out))])

        noise = heat * random.standard_normal(len(orders))
        place = np.arange(len(orders))
        if day.can_retime:
            orders, place = self._with_other_starts(orders, blocks, placement)

        staying = np.flatnonzero(~stretch & (holder != OUT))
        fits = self._domains[orders][:, lorries] & self._clear_of(staying, holder, lorries, orders)
        value = appeal.of_pair[orders][:, lorries]
        mood = noise[place] + bonus[orders]
        value += mood[:, None] * appeal.at_stake[orders][:, lorries]
        value += _JITTER * min(1, 100 * heat) * random.random(value.shape, dtype=np.float32)
        if day.can_retime and appeal.any_lorry:
            value += random.choice([-1, 1]) * _LEANING_A_MINUTE * day.moved_by[orders, None]
        value = np.maximum(value, 0, out=value)
        if day.is_tied:
            value[self._must_stay[orders]] += _LEAD * (1 + value.max(initial=0))
        value *= fits
        chosen = _match_starts(blocks, value, place) if day.can_retime else _match(blocks, value)
        return orders, np.where(chosen == OUT, OUT, lorries[chosen])

    def _with_other_starts(
        self, orders: Numbers, blocks: Numbers, placement: Placement
    ) -> tuple[Numbers, Numbers]:
        """The orders and the copies that may replace them, and each one's place in `orders`."""
        day = self._day
        alone = np.flatnonzero(np.bincount(blocks)[blocks] == 1)
        if (most := day.problem.max_retimed) is not None:
            spare = most - np.count_nonzero(day.moved_by[placement != OUT])
            retimed = day.moved_by[orders[alone]] != 0
            alone = np.append(alone[retimed], self._random.permutation(alone[~retimed])[:spare])
        place_of = np.full(len(day.copies), OUT)
        place_of[day.origin[orders[alone]]] = alone
        others = np.setdiff1d(self._free[place_of[day.origin[self._free]] != OUT], orders)
        place = np.concatenate([np.arange(len(orders)), place_of[day.origin[others]]])
        together = np.argsort(place, kind="stable")
        return np.concatenate([orders, others])[together], place[together]

    def _group(self, placement: Placement, appeal: Appeal, stretch: Mask) -> Numbers:
        """Some lorries, first those between which an order in the stretch would like to move."""
        random = self._random
        size = random.integers(*(_GROUP_SIZES if appeal.any_lorry else _WISHING_GROUP_SIZES))
        restless = np.flatnonzero(stretch & (appeal.wish != OUT) & (appeal.wish != placement))
        restless = random.permutation(restless)[: int(size * _WISHES_PER_LORRY)]
        asked = np.concatenate([appeal.wish[restless], placement[restless]])
        wanted = np.isin(self._useful, asked)
        return self._useful[np.argsort(random.random(len(wanted)) - wanted)[:size]]

    def _stretch(self, left_out: Numbers) -> Mask:
        """The orders in a stretch of time, often one around a subcontracted order."""
        random, trips = self._random, self._day.trips
        around_one = len(left_out) and random.random() < 0.8
        order = left_out[0] if around_one else random.choice(np.flatnonzero(self._movable))
        start, end = trips.start[order], trips.end[order]
        kind = random.random()
        if kind < 0.35:
            moment = random.uniform(start, end)
            return np.asarray((trips.start <= moment) & (trips.end > moment))
        if kind < 0.6:
            return np.asarray(self._day.clash[order] | (np.arange(len(trips.start)) == order))
        return np.asarray(trips.start >= start if kind < 0.8 else trips.end <= end)

    def _clear_of(
        self, staying: Numbers, holder: Numbers, lorries: Numbers, orders: Numbers
    ) -> Mask:
        """`[order, lorry]`: the order clashes with nothing that stays on the lorry."""
        blocked: NDArray[np.uint8] = np.zeros((len(lorries), self._clash_bits.shape[1]), np.uint8)
        for turn in _turns(holder[staying]):
            blocked[holder[staying[turn]]] |= self._clash_bits[staying[turn]]
        bit = (128 >> orders % 8).astype(np.uint8)
        return np.asarray(blocked.T[orders // 8] & bit[:, None] == 0)


def _match(blocks: Numbers, value: Floats) -> Numbers:
    """Each order's column. A lorry takes what it can of its block, and the rest is `OUT`."""
    names, row = np.unique(blocks, return_inverse=True)
    of_block = np.zeros((len(names), value.shape[1]))
    for turn in _turns(row):
        of_block[row[turn]] += value[turn]
    matched = np.full(len(names), OUT)
    rows, columns = linear_sum_assignment(of_block, maximize=True)
    matched[rows] = columns
    chosen = matched[row]
    return np.where(value[np.arange(len(row)), chosen] > 0, chosen, OUT)


def _match_starts(blocks: Numbers, value: Floats, place: Numbers) -> Numbers:
    """Matches each order at its best start for each lorry, and gives its other copies `OUT`."""
    if not len(place):
        return place
    chosen = _match(blocks, np.maximum.reduceat(value, np.unique(place, return_index=True)[1]))
    best_first = np.lexsort((-value[np.arange(len(place)), chosen[place]], place))
    columns = np.full(len(place), OUT)
    columns[best_first[np.unique(place, return_index=True)[1]]] = chosen
    return columns


def _turns(groups: Numbers) -> list[Numbers]:
    """The places of each group's first member, then of each second member, and so on."""
    places = np.argsort(groups, kind="stable")
    ranks = np.arange(len(groups)) - np.searchsorted(groups[places], groups[places])
    return [places[ranks == rank] for rank in range(ranks.max(initial=-1) + 1)]
