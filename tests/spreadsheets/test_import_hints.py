from sqlalchemy import delete, select

from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import Hint
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS


def test_a_changed_travel_time_refreshes_the_screens_that_show_it(firm):
    import_sheet(KINDS["travel"], b"from,to,minutes\nNorth,South,20\n")
    with transaction():
        db.session.execute(delete(Hint))
    import_sheet(KINDS["travel"], b"from,to,minutes\nNorth,South,45\n")
    assert [data["topic"] for data in db.session.scalars(select(Hint.data))] == ["settings"]
