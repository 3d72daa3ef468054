import io
import uuid

import pytest
from PIL import Image

from backend.company.photo_files import MOST_BYTES, photo_folder
from backend.dispatching.photos import MOST_PHOTOS
from tests.support.driving import GPS_TAG, alerts, give, picture, report, upload

_ORIENTATION_TAG, _QUARTER_TURN = 0x0112, 6


def tickets(client, order):
    return client.get(f"/api/v1/orders/{order.id}/tickets").json["items"]


def first_photo(client, order):
    return client.get(tickets(client, order)[0]["photos"][0]["url"])


def files():
    return [path for path in photo_folder().rglob("*") if path.is_file()]


def blank(size, kind):
    content = io.BytesIO()
    Image.new("1", size).save(content, kind)
    return content.getvalue()


def test_proof_added_after_the_job_is_done_makes_up_its_ticket(firm, driver, order):
    report(driver, order, "done")
    tolls = [{"kind": "toll", "amount": "45.50", "note": None}]
    report(driver, order, "ticket", signer="何先生", note="<b>Dented</b>", extras=tolls)
    assert upload(driver, order, picture()).status_code == 204
    assert upload(driver, order, picture(kind="PNG"), kind="signature").status_code == 204

    planner = firm.client("planner")
    (ticket,) = tickets(planner, order)
    assert (ticket["signer"], ticket["note"], ticket["extras"]) == (
        "何先生",
        "<b>Dented</b>",
        tolls,
    )
    assert planner.get(ticket["signature"]["url"]).mimetype == "image/png"
    assert first_photo(planner, order).mimetype == "image/jpeg"


def test_the_highest_revision_stands_whichever_arrives_last(driver, order):
    report(driver, order, "ticket", revision=2, signer="Mr Ho")
    assert report(driver, order, "ticket", revision=1, signer="Mr")["ticket"]["signer"] == "Mr Ho"


def test_a_photo_sent_again_is_stored_once(driver, order):
    number = str(uuid.uuid4())
    for size in [(640, 480), (320, 240)]:
        assert upload(driver, order, picture(size), id=number).status_code == 204
    assert len(tickets(driver, order)[0]["photos"]) == len(files()) == 1


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_turned_upright_and_keeps_nothing_but_its_pixels(driver, order, kind):
    taken = picture(kind=kind, tags={_ORIENTATION_TAG: _QUARTER_TURN}) + b"<script>"
    assert GPS_TAG in Image.open(io.BytesIO(taken)).getexif()
    upload(driver, order, taken)
    (stored,) = files()
    with Image.open(stored) as image:
        assert (image.size, dict(image.getexif())) == ((480, 640), {})
    assert b"<script>" not in stored.read_bytes()


def test_a_large_photo_is_shrunk(driver, order):
    upload(driver, order, picture((4000, 3000)))
    assert Image.open(io.BytesIO(first_photo(driver, order).data)).size == (2048, 1536)


@pytest.mark.parametrize(
    ("make", "status", "cause"),
    [
        (lambda: b"", 422, "file"),
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', 422, "JPEG, PNG or WebP"),
        (lambda: blank((9, 9), "GIF"), 422, "JPEG, PNG or WebP"),
        (lambda: picture()[:2000], 422, "JPEG, PNG or WebP"),
        (lambda: blank((6000, 6000), "PNG"), 422, "too many pixels"),
        (lambda: picture() + bytes(MOST_BYTES), 413, "too large"),
    ],
    ids=["empty", "svg", "gif", "cut short", "too many pixels", "too many bytes"],
)
def test_an_upload_is_judged_by_its_content_and_size(driver, order, make, status, cause):
    answer = upload(driver, order, make())
    assert answer.status_code == status
    assert cause in answer.json["error"]["message"]
    assert (files(), tickets(driver, order)) == ([], [])


def test_a_full_ticket_takes_another_photo_once_one_is_taken_off(driver, order):
    small = blank((9, 9), "PNG")
    answers = [upload(driver, order, small).status_code for _ in range(MOST_PHOTOS + 1)]
    assert answers == [204] * MOST_PHOTOS + [409]
    removed = tickets(driver, order)[0]["photos"][0]
    report(driver, order, "undo", undoes=removed["id"])
    assert driver.get(removed["url"]).status_code == 404
    assert upload(driver, order, small).status_code == 204


def test_a_photo_is_served_only_to_those_who_may_see_its_job(firm, driver, order):
    upload(driver, order, picture())
    url = tickets(driver, order)[0]["photos"][0]["url"]
    firm.lorry("L2")
    firm.subcontractor()
    theirs = firm.order("14:00", "15:00", customer="Rival")
    expected = {
        ("planner", None): 200,
        ("sales", None): 200,
        ("driver", "D1"): 200,
        ("customer", "Acme"): 200,
        ("driver", "D2"): 404,
        ("customer", "Rival"): 404,
        ("subcontractor", "Sub A"): 404,
        (None, None): 401,
    }
    assert {who: firm.client(*who).get(url).status_code for who in expected} == expected
    through_own_order = url.replace(f"/orders/{order.id}/", f"/orders/{theirs.id}/")
    assert firm.client("customer", "Rival").get(through_own_order).status_code == 404
    assert driver.get(url).headers["Cache-Control"] == "private, no-cache"


def test_a_tracking_link_gets_the_photo_only_once_the_job_is_done(firm, driver, order):
    number = str(uuid.uuid4())
    upload(driver, order, picture(), id=number)
    url = f"/api/v1/track/{order.tracking_token}/photos/{number}"
    assert firm.client().get(url).status_code == 404
    report(driver, order, "done")
    assert firm.client().get(url).status_code == 200


def test_another_driver_cannot_add_a_photo(firm, order):
    firm.lorry("L2")
    assert upload(firm.client("driver", "D2"), order, picture()).status_code == 404
    assert files() == []


def test_a_former_holders_proof_is_kept_for_the_office_alone(firm, driver, order):
    give(order, firm.lorry("L2"))
    upload(driver, order, picture())
    (ticket,) = tickets(firm.client("planner"), order)
    assert ticket["former_holder"] == "D1 (L1)"
    assert "Job ticket" in alerts()["conflict"]
    for outsider in (firm.client("customer", "Acme"), firm.client("driver", "D2")):
        assert tickets(outsider, order) == []
        assert outsider.get(ticket["photos"][0]["url"]).status_code == 404
