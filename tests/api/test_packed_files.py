import pytest

from backend.api.http.pages import STATIC

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(
    ("accepted", "encoding", "file"),
    [
        ("gzip, deflate, br, zstd", "br", "sw.js.br"),
        ("gzip, deflate", "gzip", "sw.js.gz"),
        ("br;q=0, gzip", "gzip", "sw.js.gz"),
        ("identity", None, "sw.js"),
    ],
)
def test_a_browser_gets_the_smallest_copy_that_it_can_read(firm, accepted, encoding, file):
    answer = firm.client().get("/sw.js", headers={"Accept-Encoding": accepted})
    assert (answer.content_encoding, answer.data) == (encoding, (STATIC / file).read_bytes())
    assert "javascript" in answer.content_type
