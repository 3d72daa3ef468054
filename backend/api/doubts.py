"""Asking about a form's figures before it is saved, and confirming those that are right."""

from pydantic import ConfigDict, Field

from backend.api.fleet.doubt_views import DoubtView
from backend.api.http.routing import route
from backend.api.http.views import View
from backend.api.sales.orders import ORDERING
from backend.company.edits import fetch
from backend.database import transaction
from backend.fleet.doubts import ConfirmationForm, confirm_figures, unconfirmed
from backend.fleet.plausibility import load_doubts, lorry_doubts, refuse_impossible
from backend.fleet.requirements import Abilities, Needs
from backend.forms import Id
from backend.models.accounts import PLANNERS, User
from backend.models.fleet import Lorry
from backend.sales.orders import order_for


class OrderFiguresForm(Needs):
    model_config = ConfigDict(extra="ignore")

    order_id: Id | None = Field(None, description="The order being changed.")


class LorryFiguresForm(Abilities):
    model_config = ConfigDict(extra="ignore")

    lorry_id: Id | None = Field(None, description="The lorry being changed.")


class DoubtsView(View):
    doubts: list[DoubtView]


@route("POST", "/order-doubts", ORDERING)
def query_order(body: OrderFiguresForm, user: User) -> DoubtsView:
    """What to ask about an order's figures. It saves nothing."""
    stored = order_for(user, body.order_id) if body.order_id else None
    return DoubtsView.model_validate({"doubts": unconfirmed(load_doubts(body), stored)})


@route("POST", "/lorry-doubts", PLANNERS)
def query_lorry(body: LorryFiguresForm) -> DoubtsView:
    """What to ask about a lorry's figures. It saves nothing, and refuses what saving would."""
    stored = fetch(Lorry, body.lorry_id) if body.lorry_id else None
    refuse_impossible(body, stored)
    doubts = [doubt for doubt in lorry_doubts(body) if not doubt.impossible]
    return DoubtsView.model_validate({"doubts": unconfirmed(doubts, stored)})


@route("POST", "/orders/<int:order_id>/confirm-figures", PLANNERS)
def confirm_order_figures(order_id: int, body: ConfirmationForm, user: User) -> None:
    """Say that an order's doubted figures are right"""
    with transaction():
        confirm_figures(order_for(user, order_id), body, user)


@route("POST", "/lorries/<int:lorry_id>/confirm-figures", PLANNERS)
def confirm_lorry_figures(lorry_id: int, body: ConfirmationForm, user: User) -> None:
    """Say that a lorry's doubted figures are right"""
    with transaction():
        confirm_figures(fetch(Lorry, lorry_id), body, user)
