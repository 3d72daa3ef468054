"""Searching everything that the company stores."""

import json
import os
import re

from sqlalchemy import select

from backend import clock
from backend.company.photo_files import photo_folder
from backend.models.base import Base, db
from backend.privacy import files

_RANDOM = re.compile(r"[A-Za-z0-9_+/-]{22,}")


def dump():
    """Each column of each table, as text."""
    db.session.rollback()
    return {
        f"{table.name}.{column.name}": json.dumps(values, ensure_ascii=False, default=str)
        for table in Base.metadata.tables.values()
        for column, *values in zip(
            table.columns,
            *db.session.execute(select(table).order_by(*table.primary_key)),
            strict=True,
        )
    }


def columns_holding(*words):
    """Random ids and keys are left out, since any short word turns up in one now and then."""
    texts = {name: _RANDOM.sub("…", text).lower() for name, text in dump().items()}
    return {name for name, text in texts.items() if any(word.lower() in text for word in words)}


def files_on_disk():
    found = (path for path in photo_folder().rglob("*") if path.is_file())
    return {str(path.relative_to(photo_folder())) for path in found}


def age_files():
    """The disk keeps real time."""
    for file in files_on_disk():
        os.utime(photo_folder() / file, (1, 1))
    clock.set_to(clock.now() + 2 * files.WAIT)


def delete_files():
    age_files()
    files.delete_discarded_files()
