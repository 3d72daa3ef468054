import re

import pytest

from backend.api.http.pages import STATIC

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize("path", ["/track/Secret123", "/offer/Secret123"])
def test_a_link_has_a_manifest_that_opens_the_page_itself_and_holds_no_token(firm, path):
    page = firm.client().get(path)
    assert page.mimetype == "text/html" and "Secret123" not in page.text
    (address,) = re.findall(r'rel="manifest" href="(.*?)"', page.text)
    manifest = firm.client().get(address).json
    assert manifest["display"] == "standalone"
    assert not manifest.keys() & {"start_url", "id", "scope"}


@pytest.mark.parametrize("path", ["/", "/jobs", "/offers", "/index.html"])
def test_every_other_page_has_the_manifest_of_the_app(firm, path):
    assert 'href="/manifest.webmanifest"' in firm.client().get(path).text
    manifest = firm.client().get("/manifest.webmanifest").json
    assert (manifest["id"], manifest["start_url"], manifest["scope"]) == ("/", "/", "/")


def test_the_first_releases_files_have_stand_ins_that_no_cache_keeps(firm):
    script = firm.client().get("/assets/_virtual_zh-Hant-rest-DijLbzpi.js")
    styles = firm.client().get("/assets/Progress-0uApdHGR.css")
    assert (script.data, styles.data) == ((STATIC / "gone.js").read_bytes(), b"")
    assert "javascript" in script.mimetype and styles.mimetype == "text/css"
    for answer in (script, styles):
        assert (answer.status_code, answer.headers["Cache-Control"]) == (203, "no-store")


def test_todays_files_are_served_and_a_later_releases_gone_file_is_not_found(firm):
    client = firm.client()
    for file in [*STATIC.glob("assets/*.js"), *STATIC.glob("assets/*.css")]:
        assert client.get(f"/assets/{file.name}").data == file.read_bytes()
    assert client.get("/assets/Track.DpE2CeyX.js").status_code == 404


def test_all_that_a_driver_can_open_is_stored_in_advance_and_the_office_is_not():
    stored = set(re.findall(r'"url":"assets/(.*?)"', (STATIC / "sw.js").read_text()))
    names = {name.split(".")[0] for name in stored}
    assert names >= {"jobs", "CheckDialog", "Account", "OfferLink", "_virtual_zh-Hant-driver"}
    assert not names & {"Board", "Orders", "_virtual_zh-Hant-rest"}
    # The entry alone lists every role's screens.
    for name in (name for name in stored if not name.startswith("index.")):
        text = (STATIC / "assets" / name).read_text(encoding="utf-8")
        assert set(re.findall(r"""["'`]\./([\w.-]+\.js)""", text)) <= stored, name
