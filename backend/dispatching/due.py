from backend.dispatching.morning import dispatch_due


def run_due() -> None:
    dispatch_due()
