"""A preview as the planner sees it."""

from pydantic import Field
from sqlalchemy import select

from backend.api.http.views import LocalTime, Said, View
from backend.api.scheduling.board_views import DayFigures, PlanProof
from backend.errors import Conflict
from backend.models.base import Json, db
from backend.models.fleet import Driver, Lorry
from backend.models.planning import PlanPreview
from backend.models.sales import Order
from backend.scheduling.allocations import Allocation
from backend.scheduling.figures import day_figures
from backend.scheduling.previews import Aim, State, state_of
from backend.scheduling.proposals import Proposal
from backend.scheduling.versions import is_published
from scheduler_engine import Message
from scheduler_engine.plan import cost_gap
from scheduler_engine.problem import Objective


class SolveProgress(View):
    objective: Objective
    out_tonnage: float


class ProposedMove(View):
    order_id: int
    ref: str
    customer: str
    start: LocalTime
    end: LocalTime
    source: Said
    target: Said
    goes_out: bool
    reason: Said | None
    was_start: LocalTime | None = None
    """Where the move gives a new start in place of one that people were told."""


class ProposalFlag(View):
    order_id: int
    message: Said


class ProposedStandIn(View):
    lorry_id: int
    driver_id: int
    driver: str
    message: Said
    leaves: str | None
    """The plate of their own lorry, which then has no driver."""


class ProposalView(View):
    trouble: Said | None
    moves: list[ProposedMove]
    flags: list[ProposalFlag]
    stand_ins: list[ProposedStandIn] = Field(default_factory=list)
    """Saved with the plan, for this day."""
    drivers_told: list[str]
    """Empty for a day's first plan, which the morning dispatch sends, but for stand-ins."""
    first_plan: bool
    offers_made: int
    offers_withdrawn: int
    before: DayFigures
    after: DayFigures
    proof: PlanProof
    fell_back: bool


class AlgorithmRun(View):
    algorithm: str
    kept: int
    out: int
    out_tonnage: float
    out_cost: float
    satisfied: int
    satisfied_tonnage: float
    lorries_working: int
    proven: list[Objective]
    seconds: float
    fell_back: bool


class PreviewView(View):
    id: int
    aim: Aim
    state: State
    progress: SolveProgress | None = None
    proposal: ProposalView | None = None
    stale: Said | None = None
    """Why a solved re-plan no longer suits the day."""
    comparison: list[AlgorithmRun] | None = None


def preview_view(preview: PlanPreview) -> PreviewView:
    fields: Json = {"id": preview.id, "aim": preview.aim, "state": state_of(preview)}
    if progress := preview.progress:
        fields["progress"] = progress | {"out_tonnage": progress["score"]["subcontract_tonnage"]}
    if preview.state == "ready" and preview.aim == "compare":
        fields["comparison"] = comparison_of(preview)
    elif preview.state == "ready":
        try:
            fields["proposal"] = _proposal(Proposal(preview), preview)
        except Conflict as conflict:
            fields["stale"] = conflict.message
    return PreviewView.model_validate(fields)


def comparison_of(preview: PlanPreview) -> list[AlgorithmRun]:
    return [_run(run) for run in (preview.result or {}).get("runs", [])]


def _run(run: Json) -> AlgorithmRun:
    plan, score = run["plan"], run["plan"]["score"]
    return AlgorithmRun(
        algorithm=run["algorithm"],
        kept=len(plan["assignments"]),
        out=len(plan["subcontracted"]),
        out_tonnage=score["subcontract_tonnage"],
        out_cost=score["subcontract_cost"],
        satisfied=score["satisfied_jobs"],
        satisfied_tonnage=score["satisfied_tonnage"],
        lorries_working=len({entry["lorry"] for entry in plan["assignments"]}),
        proven=plan["proven"],
        seconds=round(run["seconds"], 2),
        fell_back=run["fell_back"],
    )


def _new_times(order: Order, allocation: Allocation) -> Json:
    if (start := allocation.start or order.start) == order.start:
        return {}
    was = order.start if order.time_told else None
    return {"start": start, "end": start + (order.end - order.start), "was_start": was}


def _proposal(proposal: Proposal, preview: PlanPreview) -> Json:
    snapshot, before, after = proposal.snapshot, proposal.before, proposal.after
    plates = {lorry.id: lorry.plate for lorry in db.session.scalars(select(Lorry))}
    drivers = {driver.id: driver.label for driver in db.session.scalars(select(Driver))}

    def place(allocation: Allocation) -> Message:
        if allocation.lorry_id and allocation.driver_id:
            lorry, driver = plates[allocation.lorry_id], drivers[allocation.driver_id]
            return Message("{lorry} ({driver})", lorry=lorry, driver=driver)
        return Message("Subcontractors") if allocation.out_reason else Message("Not placed")

    moved = [order for order in after if proposal.is_moved(order)]
    told = {allocations[order].driver_id for allocations in (before, after) for order in moved}
    first_plan = not is_published(preview.day)
    told = set() if first_plan else told
    told |= {d.id for cover in proposal.covers for d in (cover.driver, cover.instead_of) if d}
    return {
        "trouble": proposal.trouble and proposal.trouble.text(),
        "moves": [
            ProposedMove.fields_of(
                order,
                order_id=order.id,
                customer=order.customer.name,
                source=place(before[order]),
                target=place(after[order]),
                goes_out=after[order].out_reason is not None,
                reason=after[order].out_reason,
                **_new_times(order, after[order]),
            )
            for order in moved
        ],
        "flags": [{"order_id": order.id, "message": text} for order, text in proposal.flags()],
        "stand_ins": [
            ProposedStandIn(
                lorry_id=cover.lorry.id,
                driver_id=cover.driver.id,
                driver=cover.driver.label,
                message=cover.text(),
                leaves=cover.leaves.plate if cover.leaves else None,
            )
            for cover in proposal.covers
        ],
        "drivers_told": sorted(drivers[n] for n in told if n),
        "first_plan": first_plan,
        "offers_made": sum(after[order].out_reason is not None for order in moved),
        "offers_withdrawn": sum(before[order].out_reason is not None for order in moved),
        "before": day_figures(snapshot, before),
        "after": day_figures(snapshot, after),
        "proof": {
            "objectives": preview.objectives,
            "proven": proposal.plan["proven"],
            "cost_gap": cost_gap(proposal.plan),
        },
        "fell_back": proposal.fell_back,
    }
