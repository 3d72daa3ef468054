"""What a change of the company's country or time zone means for those who hold its jobs."""

from zoneinfo import ZoneInfo

from backend import clock
from backend.company import calendar
from backend.company.countries import countries
from backend.company.setting_edits import Move
from backend.dispatching import notices
from backend.dispatching.delivery import DeliverySettings
from backend.dispatching.holdings import HELD, assignments
from backend.models.dispatch import Assignment
from backend.models.sales import Status
from scheduler_engine import Message


def follow_move(move: Move) -> None:
    if move.new_country:
        DeliverySettings.change(country_code=countries()[move.new_country].dialling_code)
    if move.old_time_zone:
        _tell_of_shifts(ZoneInfo(move.old_time_zone))


def _tell_of_shifts(old_zone: ZoneInfo) -> None:
    sent = Assignment.dispatched_at.is_not(None)
    for job in assignments(HELD, sent, Assignment.end > clock.now()):
        # A hold's warning stays. Its holder is told to read the job again when it lifts.
        if job.on_hold or job.step in (Status.DONE, Status.DECLINED):
            continue
        if any(
            moment.astimezone(old_zone).utcoffset() != calendar.local(moment).utcoffset()
            for moment in (job.start, job.end)
        ):
            news = Message(
                "The office changed its time zone. Job {ref} now reads {start}–{end}",
                ref=job.order.ref,
                start=calendar.time_text(job.start),
                end=calendar.clock_text(job.end),
            )
            notices.tell_news(job, news)
            notices.hint_holder(job)
