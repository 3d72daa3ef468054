"""The safety rules again, as plain arithmetic on the API's answers, with none of our code."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal


def when(text):
    return datetime.fromisoformat(text)


def moment(order):
    lift, radius = (Decimal(str(order[name] or 0)) for name in ("lift_t", "radius_m"))
    return max(Decimal(str(order["ton_metres"] or 0)), lift * max(radius, 2))


def short_of(has, needs):
    return needs is not None and (has is None or has < needs)


def unfit(order, lorry):
    """The names of what this lorry lacks for this order."""
    lift, radius = order["lift_t"], order["radius_m"]
    carried = order["payload_t"]
    if carried is None and not order["lift_only"] and lorry["payload_t"] is not None:
        carried = lift
    chart = [tonnes for metres, tonnes in lorry["load_chart"] if metres >= (radius or 2)]
    faults = {
        "rating": moment(order) > Decimal(str(lorry["ton_metres"])),
        "chart": lorry["load_chart"] and short_of(chart[0] if chart else None, lift),
        "reach": short_of(lorry["reach_m"], radius),
        "payload": short_of(lorry["payload_t"], carried),
        "deck": short_of(lorry["deck_length_m"], order["length_m"]),
        "gross weight": order["max_gvw_t"] and (lorry["gvw_t"] or 999) > order["max_gvw_t"],
        "equipment": not set(order["features"]) <= set(lorry["features"]),
        "site": order["allowed_lorries"] and lorry["plate"] not in order["allowed_lorries"],
        "retired": not lorry["active"],
    }
    return {name for name, broken in faults.items() if broken}


class Facts:
    def __init__(self, lorries, drivers, papers, time_off, customers, defects, required):
        self.lorries = {lorry["plate"]: lorry for lorry in lorries}
        self.drivers = {driver["code"]: driver for driver in drivers}
        self.bars = {customer["name"]: customer["barred_drivers"] for customer in customers}
        self.papers, self.time_off = papers, time_off
        self.defects, self.required = defects, required

    def _off(self, start, end):
        return [o for o in self.time_off if when(o["start"]) < end and when(o["end"]) > start]

    def is_stopped(self, start, end):
        return any(not off["lorry"] and not off["driver"] for off in self._off(start, end))

    def faults(self, order, hired_class, start, end):
        """What the order's holder would break by working on it between these times."""
        found = {"stop"} if self.is_stopped(start, end) else set()
        if order["subcontractor"]:
            return found | ({"hired class"} if moment(order) > hired_class else set())
        plate, code = order["lorry"], order["driver"]
        lorry, driver = self.lorries[plate], self.drivers[code]

        def theirs(rows):
            return [
                row
                for row in rows
                if (row["lorry"] or {}).get("plate") == plate
                or (row.get("driver") or {}).get("code") == code
            ]

        def lapses(paper):
            day = date.fromisoformat(paper["valid_until"]) + timedelta(days=1)
            return datetime.combine(day, time.min, when(order["start"]).tzinfo)

        types = driver["crane_types"]
        others = {
            "time off": theirs(self._off(start, end)),
            "lapsed": any(lapses(paper) < end for paper in theirs(self.papers)),
            "missing": set(self.required) - {paper["name"] for paper in theirs(self.papers)},
            "defect": plate in self.defects,
            "barred": code in order["barred_drivers"] + self.bars[order["customer"]],
            "untrained": types and lorry["crane_type"] and lorry["crane_type"] not in types,
        }
        return found | unfit(order, lorry) | {name for name, broken in others.items() if broken}

    def has_lost_its_driver(self, order):
        standing = order["subcontractor"] or self.lorries[order["lorry"]]["driver"]
        return not order["subcontractor"] and (standing or {}).get("code") != order["driver"]
