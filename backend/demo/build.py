"""Fills an empty company with the demo."""

from random import Random

from backend import clock
from backend.company import calendar
from backend.company.settings import CompanySettings, PlanningSettings
from backend.database import transaction
from backend.demo.accounts import add_payments
from backend.demo.bills import add_bills
from backend.demo.books import leave_books_to_tidy
from backend.demo.checks import add_checks
from backend.demo.customers import add_customers_side, set_terms
from backend.demo.doubtful_tickets import leave_tickets_to_check
from backend.demo.driver import add_visitors_lift_plan
from backend.demo.fleet import add_fleet, add_subcontractors, made_up_phone
from backend.demo.hires import add_hires
from backend.demo.loose_ends import leave_loose_ends
from backend.demo.numbering import carry_on_numbering
from backend.demo.offers import add_past_offers, leave_offers_open
from backend.demo.papers import hold_a_job, scan_visitors_papers
from backend.demo.paperwork import add_paperwork
from backend.demo.past import add_past_weeks
from backend.demo.people import add_visitors
from backend.demo.quotes import add_quotes
from backend.demo.rates import change_rates
from backend.demo.roster import add_roster, book_the_week
from backend.demo.sites import add_sites
from backend.demo.today import live_today
from backend.demo.trade import Trade
from backend.models.base import db
from backend.models.company import DueRun
from backend.privacy.retention import RetentionSettings, RetentionStarts

ORDERS_TOMORROW = 55


def build_demo() -> None:
    random = Random(2007)
    with transaction():
        CompanySettings.change(
            name="Kai Fung Cranes", phone=made_up_phone(100), address="8 Kiln Road, Kwai Tsing"
        )
        add_fleet(random)
        PlanningSettings.change(base_zone="Kwai Tsing")
        add_subcontractors()
        trade = Trade(random)
        add_past_weeks(trade, random)
        add_roster()
    add_past_offers(random)
    set_terms()
    live_today(trade, random)
    leave_offers_open(trade, random)
    carry_on_numbering()
    add_bills(trade, random)
    leave_loose_ends(trade)
    _leave_tomorrow_to_plan(trade)
    book_the_week(trade)
    add_visitors()
    scan_visitors_papers()
    add_customers_side(random)
    leave_tickets_to_check(random)
    add_checks(random)
    hold_a_job()
    add_hires()
    add_sites()
    add_quotes()
    add_payments()
    add_paperwork()
    add_visitors_lift_plan()
    change_rates()
    leave_books_to_tidy()
    RetentionSettings.change(photos_months=24, site_contacts_months=12)
    RetentionStarts.change(photos=calendar.today(), site_contacts=calendar.today())


@transaction()
def _leave_tomorrow_to_plan(trade: Trade) -> None:
    tomorrow = calendar.today() + calendar.ONE_DAY
    trade.orders_on(tomorrow, ORDERS_TOMORROW)
    # Otherwise an evening visitor would find that the scheduler had done it.
    db.session.add(
        DueRun(key=f"plan:{tomorrow}", leased_until=clock.now(), finished_at=clock.now())
    )
