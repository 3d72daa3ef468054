"""Re-planning with a preview, and comparing the algorithms."""

from backend.api.http.routing import route
from backend.api.scheduling.days import day_in_path
from backend.api.scheduling.preview_views import PreviewView, preview_view
from backend.models.accounts import PLANNERS, User
from backend.scheduling.previews import PreviewForm, cancel_preview, find_preview, start_preview
from backend.scheduling.proposals import apply_preview, record_trouble
from backend.scheduling.trouble import Trouble


@route("POST", "/days/<day>/previews", PLANNERS, status=202)
def start(day: str, body: PreviewForm, user: User) -> PreviewView:
    """Start to work out a re-plan, or a comparison. Nothing is saved or sent."""
    return preview_view(start_preview(day_in_path(day), body, user))


@route("GET", "/previews/<int:preview_id>", PLANNERS)
def read(preview_id: int) -> PreviewView:
    """A preview's progress, and then what it would change"""
    return preview_view(find_preview(preview_id))


@route("DELETE", "/previews/<int:preview_id>", PLANNERS)
def cancel(preview_id: int) -> None:
    """Stop a preview, or throw it away"""
    cancel_preview(preview_id)


@route("POST", "/previews/<int:preview_id>/apply", PLANNERS)
def apply(preview_id: int, user: User) -> None:
    """Publish a preview's plan, and tell those whom it affects. 409 `stale` if the day moved on."""
    apply_preview(preview_id, user)


@route("POST", "/days/<day>/trouble", PLANNERS)
def record(day: str, body: Trouble, user: User) -> None:
    """Record a breakdown, a driver off or a stoppage, and move nothing"""
    record_trouble(day_in_path(day), body, user)
