"""Taking photos and signatures off tickets. Each row stays, so a ticket can say what it had."""

from sqlalchemy import ColumnElement, Select, select, union

from backend.company.photo_files import discard
from backend.models.base import db
from backend.models.dispatch import Assignment, JobPhoto, LateReport, PhotoKind
from backend.models.invoices import InvoicedJob
from backend.models.sales import Order
from backend.privacy.files import INVOICED_SIGNATURE


def with_pictures(kind: PhotoKind) -> ColumnElement[bool]:
    holders = [
        _on_tickets(kind).with_only_columns(Assignment.order_id),
        _sent_late(kind).with_only_columns(Assignment.order_id),
    ]
    if kind == PhotoKind.SIGNATURE:
        holders.append(select(InvoicedJob.order_id).where(INVOICED_SIGNATURE != ""))
    return Order.id.in_(union(*holders))


def remove_pictures(kind: PhotoKind, jobs: ColumnElement[bool]) -> None:
    """`jobs` is a condition on `Assignment`."""
    for photo in db.session.scalars(_on_tickets(kind).where(jobs)).all():
        discard(photo.file)
        photo.file = ""
    for report in db.session.scalars(_sent_late(kind).where(jobs)).all():
        discard(report.photo_file)
        report.photo_file = None


def remove_invoiced_signatures(jobs: ColumnElement[bool]) -> None:
    """`jobs` is a condition on `InvoicedJob`."""
    for job in db.session.scalars(select(InvoicedJob).where(jobs)).all():
        if job.ticket:
            discard(job.ticket["signature"])
            job.ticket = job.ticket | {"signature": ""}


def _on_tickets(kind: PhotoKind) -> Select[JobPhoto]:
    return select(JobPhoto).join(Assignment).where(JobPhoto.kind == kind, JobPhoto.file != "")


def _sent_late(kind: PhotoKind) -> Select[LateReport]:
    kept = LateReport.photo_kind == kind, LateReport.photo_file.is_not(None)
    return select(LateReport).join(Assignment).where(*kept)
