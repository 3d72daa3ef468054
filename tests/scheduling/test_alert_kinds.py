from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts, raise_alert
from scheduler_engine import Message
from tests.support.firm import DAY


def shown(office):
    needs = office.do("GET", f"/days/{DAY}/board")["needs"]
    return [(need["kind"], need["label"], need["tone"], need["concern"]) for need in needs]


def test_the_board_ranks_and_labels_alerts_by_their_kind(office):
    for kind in (AlertKind.PAPERS, AlertKind.OFFER_HELD, "breakdown"):
        raise_alert(kind, 1, Message("Done"))
    assert shown(office) == [
        ("breakdown", "Breakdown", "bad", "driver"),
        ("offer-held", "Offer", "warn", "offers"),
        ("papers", "Papers", "plain", None),
    ]


def test_an_alert_of_an_unknown_kind_is_shown_and_can_be_dismissed(office):
    alert = raise_alert("home-made", 1, Message("Done"))
    assert shown(office) == [("home-made", "Notice", "warn", None)]
    office.do("DELETE", f"/alerts/{alert.id}")
    assert open_alerts() == []
