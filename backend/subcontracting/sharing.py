"""An offer's link as a WhatsApp message, which the planner sends from their own phone."""

import re
from urllib.parse import quote

from backend.company.settings import CompanySettings
from backend.language import translate
from backend.models.offers import Offer, OfferState
from backend.subcontracting.notices import confirmation, invitation

_HONG_KONG_DIGITS = 8


def whatsapp_link(offer: Offer, link: str) -> str:
    if offer.state == OfferState.OPEN and offer.expires_at:
        notice = invitation(offer, offer.expires_at)
    else:
        notice = confirmation(offer)
    firm = offer.subcontractor
    lines = (translate(notice.title, firm.language), translate(notice.body, firm.language), link)
    text = quote("\n".join(lines), safe="")
    return f"https://wa.me/{_international(firm.phone or '')}?text={text}"


def _international(phone: str) -> str:
    """Empty when the country is unknown. WhatsApp then asks whom to send to."""
    digits = re.sub("[^0-9]", "", phone)
    if phone.lstrip("(").startswith("+"):
        return digits
    in_hong_kong = CompanySettings.load().time_zone == "Asia/Hong_Kong"
    return f"852{digits}" if in_hong_kong and len(digits) == _HONG_KONG_DIGITS else ""
