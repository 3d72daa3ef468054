from backend.sales.late_requests import close_overtaken_requests
from backend.sales.open_windows import move_passed_starts
from backend.sales.price_requests import forget_dismissed_requests
from backend.sales.tracking import forget_ended_links


def run_due() -> None:
    close_overtaken_requests()
    move_passed_starts()
    forget_ended_links()
    forget_dismissed_requests()
