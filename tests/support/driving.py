"""A driver with a day's jobs, and what such a driver's phone does."""

import io
import uuid

from PIL import Image, ImageDraw
from sqlalchemy import select

from backend import clock
from backend.company.alerts import open_alerts
from backend.database import transaction
from backend.dispatching.assignments import InHouse, reassign
from backend.language import translate
from backend.models.base import db
from backend.models.dispatch import JobEvent
from tests.support.firm import at, event_fields

GPS_TAG = 0x8825
SITE = {
    "pickup_address": "Container Port Road, Gate 4",
    "dropoff_address": "12 On Kwan Street, Shek Mun",
    "site_contact": "Mr Ho",
    "site_phone": "5550 0142",
    "notes": "Enter by the east gate. Hard hats on site.",
}


def give(order, lorry, announce=True):
    with transaction():
        # Pinned, so that no plan made later gives it to another.
        reassign([(order, InHouse(lorry, lorry.driver))], None, announce)[order.id].pinned = True


def send_jobs(firm, lorry, *hours, **details):
    """Gives the lorry a job at each span of hours, and dispatches the day at 06:00."""
    orders = [firm.order(start, end, **details) for start, end in hours or [("09:00", "12:00")]]
    for order in orders:
        give(order, lorry, announce=False)
    firm.plan()
    clock.set_to(at("06:00"))
    firm.dispatch()
    return orders


def picture(size=(640, 480), kind="JPEG", **options):
    """A synthetic docket, with the place where it was taken in its EXIF."""
    image = Image.new("RGB", size, "ivory")
    for line in range(1, 12):
        place, height = (size[0] // 12, size[1] * line // 13), size[1] / 30
        ImageDraw.Draw(image).text(place, f"Steel beam {line} x 6 m", "navy", font_size=height)
    exif = Image.Exif()
    exif[GPS_TAG] = {1: "N", 2: (22.0, 19.0, 0.0)}
    exif.update(options.pop("tags", {}))
    content = io.BytesIO()
    image.save(content, kind, exif=exif, **options)
    return content.getvalue()


def send(client, order, kind, **fields):
    return client.post(f"/api/v1/jobs/{order.id}/events", json=event_fields(kind, **fields))


def report(client, order, kind, **fields):
    """Sends one event, which must be taken, and returns the job as its holder then sees it."""
    answer = send(client, order, kind, **fields)
    assert answer.status_code == 200, answer.json
    return answer.json


def upload(client, order, content, **fields):
    form = {"id": str(uuid.uuid4()), "file": (io.BytesIO(content), "photo.jpg")} | fields
    return client.post(f"/api/v1/jobs/{order.id}/photos", data=form)


def event_types():
    db.session.rollback()
    return sorted(db.session.scalars(select(JobEvent.type)))


def alerts():
    return {alert.kind: translate(alert.message, "en") for alert in open_alerts()}
