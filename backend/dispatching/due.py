from backend.dispatching.chasing import chase_due
from backend.dispatching.knock_ons import knock_ons_due
from backend.dispatching.morning import dispatch_due


def run_due() -> None:
    dispatch_due()
    chase_due()
    knock_ons_due()
