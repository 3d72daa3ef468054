"""The demo's papers. One lapsed before today was planned, and one is found out after."""

import io
from collections import defaultdict
from datetime import timedelta

from PIL import Image, ImageDraw
from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.names import find
from backend.database import transaction
from backend.dispatching.holdings import HELD, assignments
from backend.fleet import paper_presets as presets
from backend.fleet.carried_papers import carried_by
from backend.fleet.required_paper_edits import add_preset
from backend.fleet.scans import attach_scan
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry, Paper
from backend.models.sales import STARTED, Status

_SCANNED = {str(presets.EXAMINATION.name), str(presets.OPERATOR.name)}


def add_papers(lorries: list[Lorry], failed: Lorry, expiring: Lorry) -> None:
    add_preset("hong-kong", None)
    for lorry in lorries:
        spread = lorry.id * 67
        _add(presets.EXAMINATION, 45 + spread % 320, lorry=lorry)
        _add(presets.CRANE_TEST, -1 if lorry is failed else 45 + spread % 1400, lorry=lorry)
        # These outlast tomorrow's jobs, overnight ones too.
        _add(presets.INSPECTION, 4 + lorry.id % 4, lorry=lorry)
        if lorry is not lorries[-1]:
            _add(presets.GEAR, 40 + spread % 140, lorry=lorry)
    drivers = db.session.scalars(select(Driver).order_by(Driver.id)).all()
    for driver in drivers:
        left = 60 + driver.id * 211 % 1500
        _add(presets.LICENCE, 12 if driver is expiring.driver else left, driver=driver)
        if driver is not drivers[-1]:
            _add(presets.OPERATOR, 1620 - left, driver=driver)


def _add(preset: presets.Preset, days_left: int, **owner: Lorry | Driver) -> None:
    last_day = calendar.today() + timedelta(days_left)
    db.session.add(Paper(name=str(preset.name), valid_until=last_day, **owner))


def scan_visitors_papers() -> None:
    visitor = find(User, Role.DRIVER.value)
    assert visitor and visitor.driver_id
    for paper in carried_by(visitor.driver_id):
        if paper.name in _SCANNED:
            attach_scan(paper.id, _drawn(paper), None)


@transaction()
def hold_a_job() -> None:
    """On a lorry with little to do, that is not the visitor's."""
    visitor = find(User, Role.DRIVER.value)
    work = defaultdict(list)
    for job in assignments(HELD, Assignment.end > clock.now(), Assignment.lorry_id.is_not(None)):
        if visitor and job.driver_id != visitor.driver_id and job.step != Status.DONE:
            work[job.lorry_id].append(job)
    if work:
        lorry_id = min(work, key=lambda one: (work[one][0].step in STARTED, len(work[one])))
        inspection = select(Paper).filter_by(lorry_id=lorry_id, name=str(presets.INSPECTION.name))
        db.session.scalars(inspection).one().valid_until = calendar.today() - calendar.ONE_DAY


def _drawn(paper: Paper) -> io.BytesIO:
    image = Image.new("RGB", (1000, 700), "ivory")
    pen = ImageDraw.Draw(image)
    pen.rectangle((24, 24, 976, 676), outline="navy", width=6)
    # The built-in font has no Chinese, which a driver's name may be.
    owner = paper.driver.code if paper.driver else paper.owner
    lines = [
        (paper.name, 56, "navy"),
        (f"Issued for {owner}", 44, "black"),
        (f"Valid until {paper.valid_until}", 44, "black"),
        ("SPECIMEN: made up for the demo", 36, "firebrick"),
    ]
    for place, (text, size, colour) in enumerate(lines, 1):
        pen.text((500, 140 * place), text, colour, anchor="mm", font_size=size)
    content = io.BytesIO()
    image.save(content, "PNG")
    content.seek(0)
    return content
