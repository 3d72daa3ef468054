"""The list of papers that each lorry and driver must have."""

from datetime import date

from backend.api.fleet.lorries_and_drivers import DriverView
from backend.api.fleet.roster import LorryName
from backend.api.http.routing import route
from backend.api.http.views import Said, View
from backend.company import calendar
from backend.fleet import required_paper_edits as edits
from backend.fleet.paper_presets import Place, Unit, Whose
from backend.fleet.required_papers import PaperSettings, RequiredPaperForm, gaps
from backend.forms import Form
from backend.models.accounts import PLANNERS, User


class RequiredPaperView(View):
    id: int
    name: str
    label: Said
    """The name in the caller's language."""
    whose: Whose
    every: int | None
    unit: Unit
    interval: Said
    suggested_until: date | None
    """The last day of one that is issued today."""
    missing_lorries: list[LorryName]
    missing_drivers: list[DriverView]


class RequiredPapers(View):
    items: list[RequiredPaperView]
    next: str | None = None
    missing_holds_jobs: bool


class PaperPresetForm(Form):
    place: Place


class MissingPapersForm(Form):
    missing_holds_jobs: bool


@route("GET", "/required-papers", PLANNERS)
def list_required_papers() -> RequiredPapers:
    """List the papers that each lorry and driver must have, and who lacks each"""
    items = [
        RequiredPaperView(
            **RequiredPaperView.fields_of(
                entry,
                interval=edits.interval_text(entry),
                suggested_until=entry.valid_until(calendar.today()),
                missing_lorries=lorries,
                missing_drivers=drivers,
            )
        )
        for entry, lorries, drivers in gaps()
    ]
    return RequiredPapers(items=items, missing_holds_jobs=PaperSettings.load().missing_holds_jobs)


@route("POST", "/required-papers", PLANNERS, status=201)
def require_paper(body: RequiredPaperForm, user: User) -> RequiredPapers:
    """Require a paper of each lorry or each driver"""
    edits.require_paper(body, user)
    return list_required_papers()


@route("POST", "/required-papers/presets", PLANNERS)
def add_preset(body: PaperPresetForm, user: User) -> RequiredPapers:
    """Add those of a place's usual papers that the list lacks"""
    edits.add_preset(body.place, user)
    return list_required_papers()


@route("PUT", "/required-papers/<int:entry_id>", PLANNERS)
def change_required_paper(entry_id: int, body: RequiredPaperForm, user: User) -> RequiredPapers:
    """Change a required paper. The papers recorded under its name take the new one"""
    edits.change_required_paper(entry_id, body, user)
    return list_required_papers()


@route("DELETE", "/required-papers/<int:entry_id>", PLANNERS)
def remove_required_paper(entry_id: int, user: User) -> None:
    """Stop requiring a paper"""
    edits.remove_required_paper(entry_id, user)


@route("PATCH", "/settings/papers", PLANNERS)
def change_paper_settings(body: MissingPapersForm, user: User) -> RequiredPapers:
    """Say whether a missing paper holds jobs as a lapsed one does"""
    edits.let_missing_hold_jobs(body.missing_holds_jobs, user)
    return list_required_papers()
