"""Each kind's columns, and how its rows are saved and exported."""

from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import (
    customers,
    drivers,
    history,
    holidays,
    lorries,
    orders,
    papers,
    rates,
    sites,
    subcontractors,
    travel,
)

# In the order that suits a new company. Travel times may bring the zones that sites are in.
KINDS: dict[str, Kind] = {
    module.KIND.name: module.KIND
    for module in (
        lorries, drivers, papers, customers, travel, sites, history, subcontractors, rates,
        holidays, orders,
    )
}  # fmt: skip
