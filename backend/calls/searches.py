"""Searching for calls in the background, once for each state of a day."""

from datetime import date, timedelta
from functools import partial
from typing import Literal, NamedTuple

from sqlalchemy import select

from backend import clock
from backend.calls.finding import MOST_SOLVES, find_calls
from backend.calls.question import Question, question_for
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.calls import CallSearch
from backend.scheduling.history import history_for
from backend.scheduling.previews import objectives_for
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import Watcher, solve_apart
from backend.scheduling.watched import patience, present_state, start_watched
from scheduler_engine import DEFAULT_ALGORITHM, Plan

State = Literal["needless", "due", "solving", "ready", "failed"]
_LONGEST_SOLVE_SECONDS = 30
# Past this, proving the later objectives would take most of the time.
_MOST_ORDERS_IN_FULL = 100


class Search(NamedTuple):
    state: State
    found: Json | None = None
    """Unless it is `ready`, this is of the day as it was a little earlier."""


def search_of(snapshot: Snapshot, question: Question | None) -> Search:
    if question is None:
        return Search("needless")
    newest = select(CallSearch).filter_by(day=snapshot.day).order_by(CallSearch.id.desc()).limit(1)
    newest, facts = newest.execution_options(populate_existing=True), question.facts
    # This first, or a search that ended between the two reads would seem never to have run.
    last = db.session.scalar(newest)
    state = last and present_state(last)
    if ready := db.session.scalar(newest.filter_by(facts=facts, state="ready")):
        return Search("ready", ready.result)
    earlier = db.session.scalar(newest.filter_by(state="ready"))
    if last and state == "failed" and last.facts == facts:
        return Search("failed")
    # One for an earlier state is left to finish, or a busy day would never get an answer.
    return Search("solving" if state == "solving" else "due", earlier.result if earlier else None)


def start_search(day: date, by: User) -> None:
    """Does nothing where one is running, or has answered for the day as it is."""
    snapshot = Snapshot(day)
    question = question_for(snapshot)
    state, found = search_of(snapshot, question)
    if question is None or state not in ("due", "failed"):
        return
    limit = min(snapshot.settings.time_limit_seconds, _LONGEST_SOLVE_SECONDS)
    given_up_at = clock.now() + patience(MOST_SOLVES, limit)
    row = CallSearch(day=day, by=by.username, facts=question.facts, given_up_at=given_up_at)
    listed = found["calls"] if found else []
    work = partial(_search, question, _as_previewed(snapshot), listed, limit)
    start_watched(row, work, kept_for=timedelta(hours=12))


def _as_previewed(snapshot: Snapshot) -> Json:
    """So that of two jobs of equal cost, a call names the one that the preview then keeps."""
    if len(snapshot.orders) > _MOST_ORDERS_IN_FULL:
        return {"objectives": objectives_for("lowest-cost", ())}
    objectives = objectives_for("lowest-cost", snapshot.settings.objectives)
    return {"objectives": objectives, "history": history_for(snapshot.day)}


def _search(
    question: Question, as_previewed: Json, listed: list[Json], limit: float, watch: Watcher
) -> Json:
    def quietly(_progress: Json | None) -> None:
        """Nobody is shown the progress, and saving it would make taps wait."""
        watch(None)

    def solve(problem: Json) -> Plan:
        solved = solve_apart(problem, DEFAULT_ALGORITHM, limit, quietly, background=True)
        if solved.fell_back:
            raise ChildProcessError("The optimiser failed")
        return solved.plan

    return find_calls(question, solve, as_previewed, listed)
