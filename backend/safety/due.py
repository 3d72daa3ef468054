"""What time alone brings: the end of a stop or of leave, or a job that overruns into one."""

from backend.dispatching.holds import hold_changes
from backend.safety.stops import warn_before_stops_end
from backend.safety.watch import review_everything


def run_due() -> None:
    if hold_changes():
        review_everything()
    warn_before_stops_end()
