"""A figure that deserves a second look, for the answers that carry one."""

from backend.api.http.views import Said, View


class DoubtView(View):
    field: str
    key: str
    """What a planner sends to confirm these very figures."""
    message: Said
    impossible: bool
    """It must be mended, and cannot be confirmed."""
