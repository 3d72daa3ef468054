from backend.accounts.first_admin import _SetUpLink
from backend.company.settings import Settings
from backend.notifications.keys import PushKey
from backend.privacy.retention import RetentionStarts
from tests.support.live import ROOT


def test_the_manual_names_every_setting(app):
    page = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    groups = set(Settings.__subclasses__()) - {_SetUpLink, PushKey, RetentionStarts}
    fields = [name for group in groups for name in group.model_fields]
    assert "min_rest_minutes" in fields
    assert [name for name in fields if f"`{name}`" not in page] == []
