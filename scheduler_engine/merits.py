"""What speaks for a lorry, in a planner's words. The objectives decide; this only explains."""

from collections.abc import Iterator

from scheduler_engine.day import Day
from scheduler_engine.history import mean_rating
from scheduler_engine.messages import Message
from scheduler_engine.problem import Objective, Order


def merits(day: Day, order: Order, lorry: int) -> Iterator[Message]:
    vehicle = day.lorries[lorry]
    if order.previous_lorry == vehicle.id:
        yield Message("It had this job in the last plan.")
    if vehicle.id in order.preferred_lorries:
        yield Message("The customer asked for this lorry.")
    served, alike = day.history.served(order, lorry), day.history.served_alike(order, lorry)
    if alike:
        yield Message(
            "This lorry and driver did {count} of the customer's {total} past jobs of this type.",
            count=len(alike),
            total=len(day.history.like(order)),
        )
    elif served:
        yield Message("This lorry and driver have done other work for the customer.")
    else:
        yield Message("This lorry and driver are new to the customer.")
    if (mean := mean_rating(alike or served)) is not None:
        yield Message("The customer rated that work {rating} out of 5.", rating=round(mean, 1))
    if order.moment:
        yield Message(
            "Needs {need} t·m; the crane is {has} t·m.", need=order.moment, has=vehicle.ton_metres
        )


def retiming(minutes: int) -> Iterator[Message]:
    if minutes > 0:
        yield Message("It starts {minutes} minutes later than booked.", minutes=minutes)
    elif minutes < 0:
        yield Message("It starts {minutes} minutes earlier than booked.", minutes=-minutes)


def advantage(objective: Objective, lorry: str, other: str) -> Message:
    """Why `lorry` beats `other` on one of the objectives that tell lorries apart."""
    match objective:
        case "stability":
            return Message("{lorry} had this job in the last plan.", lorry=lorry)
        case "satisfaction":
            return Message(
                "The customer is happier with {lorry} than with {other}.", lorry=lorry, other=other
            )
        case "retiming":
            return Message(
                "{lorry} can start nearer to the booked time than {other}.",
                lorry=lorry,
                other=other,
            )
        case "experience":
            return Message(
                "{lorry} has a better record than {other} on this type of job.",
                lorry=lorry,
                other=other,
            )
        case _:
            return Message(
                "{lorry} is closer than {other} to the size needed.", lorry=lorry, other=other
            )
