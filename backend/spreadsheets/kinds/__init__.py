"""Each kind's columns, and how its rows are saved and exported."""

from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import (
    customers,
    drivers,
    history,
    lorries,
    orders,
    papers,
    subcontractors,
    travel,
)

# In the order that suits a new company.
KINDS: dict[str, Kind] = {
    module.KIND.name: module.KIND
    for module in (lorries, drivers, papers, customers, travel, history, subcontractors, orders)
}
