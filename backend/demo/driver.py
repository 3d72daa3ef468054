"""A lift plan and a customer's order number, on the job that the visiting driver sees first."""

import io

from PIL import Image, ImageDraw

from backend.company import calendar
from backend.company.names import find
from backend.database import transaction
from backend.dispatching.holdings import jobs_on
from backend.dispatching.receipts import NewsSeenForm, mark_seen
from backend.models.accounts import Role, User
from backend.models.sales import UNDER_WAY, Order, Status
from backend.sales.order_files import add_file


def add_visitors_lift_plan() -> None:
    visitor = find(User, Role.DRIVER.value)
    assert visitor
    if not (jobs := jobs_on(calendar.today(), visitor)):
        return
    job = min(jobs, key=lambda job: (job.step not in UNDER_WAY, job.step == Status.DONE))
    with transaction():
        job.order.customer_ref = "PO-48213"
    add_file(job.order, _drawn(job.order), "Lift plan", None)
    if job.changed_at and not job.on_hold:
        mark_seen(job, NewsSeenForm(changed_at=job.changed_at))


def _drawn(order: Order) -> io.BytesIO:
    """The site from above."""
    image = Image.new("RGB", (1200, 900), "white")
    pen = ImageDraw.Draw(image)

    def write(x: int, y: int, text: str, colour: str = "black", size: int = 30) -> None:
        pen.text((x, y), text, colour, anchor="mm", font_size=size)

    pen.rectangle((20, 20, 1180, 880), outline="navy", width=5)
    write(600, 75, f"Lift plan for {order.ref}", "navy", 52)
    pen.ellipse((200, 150, 820, 770), outline="darkorange", width=5)
    write(510, 215, "Keep everyone out", "darkorange")
    pen.rectangle((860, 200, 1130, 700), "gainsboro", "black", 3)
    write(995, 450, "Building")
    for x in (370, 540):
        pen.line((x, 370, x, 550), "black", 8)
        for y in (370, 550):
            pen.rectangle((x - 18, y - 18, x + 18, y + 18), "dimgray")
    pen.rectangle((300, 420, 610, 500), "gold", "black", 3)
    write(400, 460, "Lorry")
    write(455, 605, "Mats under all four legs")
    pen.line((510, 460, 720, 340), "navy", 10)
    pen.rectangle((690, 305, 760, 375), "steelblue", "black", 3)
    write(715, 405, "Set down")
    write(600, 830, "SPECIMEN: made up for the demo. Not for any real lift", "firebrick", 34)
    content = io.BytesIO()
    image.save(content, "PNG")
    content.seek(0)
    return content
