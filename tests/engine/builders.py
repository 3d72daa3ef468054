"""Tiny problems that a reader can check by hand."""

from datetime import datetime, timedelta, timezone

MIDNIGHT = datetime(2027, 3, 8, tzinfo=timezone(timedelta(hours=8)))
# Never reached: small days stop as soon as they are proven.
AMPLE_SECONDS = 120


def at(hours):
    return (MIDNIGHT + timedelta(minutes=round(60 * hours))).isoformat(timespec="minutes")


def lorry(number=1, **fields):
    return {"id": f"L{number}", "driver": f"D{number}", "ton_metres": 50, **fields}


def trip(start, end, **fields):
    return {"start": at(start), "end": at(end), **fields}


def order(number=1, start=8, end=12, **fields):
    return {"id": f"O{number}", **trip(start, end), **fields}


def steel_order(number=1, start=8, end=12, **fields):
    """An order of the customer and job type that `past` jobs have."""
    return order(number, start, end, customer="C1", nature="steel", dropoff="Sha Tin", **fields)


def past(number=1, rating=None, **fields):
    pair = {"lorry": f"L{number}", "driver": f"D{number}"}
    return {
        **pair,
        "customer": "C1",
        "nature": "steel",
        "zone": "Sha Tin",
        "rating": rating,
    } | fields


def day(lorries, orders, **fields):
    return {"lorries": lorries, "orders": orders, **fields}


def placed(plan):
    return {job["order"]: job["lorry"] for job in plan["assignments"]}
