"""Groups of orders that all clash with each other, so that a lorry takes at most one of each.

Travel and the shift limit mean that clashes are not those of plain time spans, so the groups
come from the table of clashes itself. Sets of orders are held as the bits of an integer.
"""

from collections.abc import Iterator

import numpy as np

from scheduler_engine.fleet import Mask


def covering_cliques(clash: Mask) -> Iterator[list[int]]:
    """Maximal groups that between them hold every clash. Orders sorted by start give fewest."""
    rows = np.packbits(clash, axis=1, bitorder="little")
    clashes = [int.from_bytes(row.tobytes(), "little") for row in rows]
    uncovered = clashes.copy()
    for order in range(len(clashes)):
        earlier = (1 << order) - 1
        while uncovered[order] & earlier:
            members, candidates = [order], clashes[order]
            while candidates:
                # The latest of the earlier orders, or else the first of the later ones.
                wanted = candidates & earlier & uncovered[order] or candidates & earlier
                members.append((wanted or candidates & -candidates).bit_length() - 1)
                candidates &= clashes[members[-1]]
            others = ~sum(1 << member for member in members)
            for member in members:
                uncovered[member] &= others
            yield members
