"""What a driver's phone sends of a lorry's check and its defects."""

import io
from uuid import uuid4

from backend import clock
from tests.support.firm import DAY

HOOK = {"text": "Hook", "text_zh": "吊鈎"}
THE_DAY = f"first_day={DAY}&last_day={DAY}"


def _about(lorry):
    return {"id": str(uuid4()), "lorry_id": lorry.id, "at": clock.now().isoformat()}


def check_fields(lorry, **changes):
    return _about(lorry) | {"answers": [HOOK | {"ok": True}]} | changes


def defect_fields(lorry, **changes):
    return _about(lorry) | {"item": HOOK, "note": "Catch is bent", "unsafe": True} | changes


def photo_form(defect, content):
    return {"defect": defect["id"], "file": (io.BytesIO(content), "photo")}


def needs(office, *kinds, day=DAY):
    rows = office.do("GET", f"/days/{day}/board")["needs"]
    return [row["message"] for row in rows if row["kind"] in kinds]
