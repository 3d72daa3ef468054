"""Which paper a sheet means, where the trade has several names for one."""

import re

from sqlalchemy import select

from backend.fleet import paper_presets as presets
from backend.fleet.paper_presets import Preset, Whose
from backend.fleet.required_papers import PaperSettings, entry_called, name_key
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, Paper
from backend.spelling import match_key, word_key

Owner = Lorry | Driver

# Only those with one meaning: "licence" and "吊機證書" have several.
_TRADE_NAMES = {
    presets.EXAMINATION: "LOLER, LOLER examination, LOLER inspection, crane LOLER, "
    "thorough examination, thorough exam, crane thorough exam, 徹底檢驗",
    presets.CRANE_TEST: "crane test, crane load test, crane proof load test, 吊機負荷測試",
    presets.INSPECTION: "crane weekly inspection, 吊機每周檢查, 吊機週檢",
    presets.GEAR: "lifting gear, lifting gear exam, lifting gear inspection, lifting accessories, "
    "lifting tackle, 起重裝置, 吊具檢驗",
    presets.LICENCE: "driving license, driver's licence, driver's license, driver licence, "
    "driver license, 駕駛執照, 駕駛證, 駕照, 驾驶执照, 驾驶证, 驾照",
    presets.OPERATOR: "crane operator, crane operator's licence, crane operator licence, "
    "crane operator's card, 吊機操作員證, 吊機操作證, 起重機操作員證書",
}


def _stem(name: str) -> str:
    return re.sub("(certificate|cert|report|報告)$", "", word_key(name))


_PRESETS = {_stem(name): one for one, names in _TRADE_NAMES.items() for name in names.split(",")}
_OWN_NAMES = {name_key(str(preset.name)): preset for preset in _TRADE_NAMES}


def papers_of(owner: Owner) -> list[Paper]:
    column = Paper.lorry if isinstance(owner, Lorry) else Paper.driver
    return list(db.session.scalars(select(Paper).where(column == owner).order_by(Paper.id)))


def paper_called(owner: Owner, name: str) -> Paper | None:
    """As it is spelt, or else in the other language."""
    had = papers_of(owner)
    same = (one for key in (match_key, name_key) for one in had if key(one.name) == key(name))
    return next(same, None)


def paper_name(owner: Owner, typed: str, as_typed: bool = False) -> str:
    """The owner's name for it, or else the firm's, or else a preset's unless `as_typed`."""
    whose: Whose = "lorry" if isinstance(owner, Lorry) else "driver"
    if known := paper_called(owner, typed) or entry_called(typed, whose):
        return known.name
    if (preset := _preset_of(typed)) is None or preset.whose != whose:
        return typed
    required = [
        entry.name
        for entry in PaperSettings.load().required
        if entry.whose == whose and _preset_of(entry.preset or entry.name) is preset
    ]
    had = [paper.name for paper in papers_of(owner)]
    kept = [name for name in had if name_key(name) in map(name_key, required)]
    kept += [name for name in had if _preset_of(name) is preset]
    return next(iter(kept + required), typed if as_typed else str(preset.name))


def whose_paper(name: str) -> Whose | None:
    """None where either could have it."""
    listed = {entry.whose for entry in PaperSettings.load().required if entry.is_called(name)}
    if not listed and (preset := _preset_of(name)):
        return preset.whose
    return listed.pop() if len(listed) == 1 else None


def _preset_of(name: str) -> Preset | None:
    return _OWN_NAMES.get(name_key(name)) or _PRESETS.get(_stem(name))
