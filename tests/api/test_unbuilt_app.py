import pytest

from backend.api.http import pages

pytestmark = pytest.mark.sqlite_only


def test_with_no_built_app_a_page_says_how_to_build_it(app, monkeypatch, tmp_path):
    monkeypatch.setattr(pages, "STATIC", tmp_path)
    client = app.test_client()
    for path in ("/", "/jobs"):
        answer = client.get(path)
        assert answer.status_code == 503 and "make app" in answer.text
    (tmp_path / "index.html").write_text("Built")
    assert client.get("/").text == "Built"
