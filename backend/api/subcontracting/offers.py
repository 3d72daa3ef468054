"""A signed-in subcontractor's offers. A planner may answer for one that rings."""

from backend.api.http.caller import only_reads
from backend.api.http.routing import route
from backend.api.http.views import PageQuery, page_of_list
from backend.api.subcontracting.offer_views import OfferPage, OfferView, offer_view
from backend.models.accounts import PLANNERS, Role, User
from backend.subcontracting import answers
from backend.subcontracting.answers import AnswerForm, CrewForm
from backend.subcontracting.lookup import accepted_offers_for, offer_for, open_offers_for

SUBCONTRACTORS = frozenset({Role.SUBCONTRACTOR})


@route("GET", "/my/offers", SUBCONTRACTORS)
def list_offers(query: PageQuery, user: User) -> OfferPage:
    """List my open offers"""
    found, cursor = page_of_list(open_offers_for(user), query)
    page = OfferPage(items=[offer_view(offer) for offer in found], next=cursor)
    if not only_reads():
        answers.mark_seen(found)
    return page


@route("GET", "/my/offers/accepted", SUBCONTRACTORS)
def list_accepted_offers(query: PageQuery, user: User) -> OfferPage:
    """List the offers I accepted whose jobs are still to do"""
    found, cursor = page_of_list(accepted_offers_for(user), query)
    return OfferPage(items=[offer_view(offer) for offer in found], next=cursor)


@route("POST", "/offers/<int:offer_id>/answer", SUBCONTRACTORS | PLANNERS)
def answer_offer(offer_id: int, body: AnswerForm, user: User) -> OfferView:
    """Accept or decline an offer

    Accepting confirms its requirements. One that is closed gives 409. A planner uses this to
    record an answer given by phone.
    """
    offer = offer_for(user, offer_id)
    answers.answer_offer(offer, body, user)
    return offer_view(offer)


@route("PUT", "/offers/<int:offer_id>/crew", SUBCONTRACTORS | PLANNERS)
def name_crew(offer_id: int, body: CrewForm, user: User) -> OfferView:
    """Name the lorry and driver for an accepted offer. A barred driver is refused."""
    offer = offer_for(user, offer_id)
    answers.name_crew(offer, body, user)
    return offer_view(offer)


@route("POST", "/offers/<int:offer_id>/hand-back", SUBCONTRACTORS)
def hand_job_back(offer_id: int, user: User) -> OfferView:
    """Hand an accepted job back, with or without a crew

    It goes to the next subcontractor, and this cannot be undone. One that has begun gives 409.
    """
    offer = offer_for(user, offer_id)
    answers.hand_back(offer, user)
    return offer_view(offer)
