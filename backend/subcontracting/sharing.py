"""An offer's link as a WhatsApp message, which the planner sends from their own phone."""

from backend.dispatching.delivery import whatsapp_url
from backend.dispatching.hold_notices import warning
from backend.language import translate
from backend.models.offers import Offer, OfferState
from backend.notifications.outbox import Notice
from backend.subcontracting.notices import confirmation, invitation, topic_of


def whatsapp_link(offer: Offer, link: str) -> str:
    if offer.state == OfferState.OPEN and offer.expires_at:
        notice = invitation(offer, offer.expires_at)
    elif offer.job and (reason := offer.order.why_on_hold):
        notice = Notice(warning(offer.job), reason, offer.path, topic_of(offer))
    else:
        notice = confirmation(offer)
    firm = offer.subcontractor
    lines = (translate(notice.title, firm.language), translate(notice.body, firm.language), link)
    return whatsapp_url(firm.phone, "\n".join(lines))
