import re

from backend.language import translate
from scheduler_engine import Message
from tests.language.messages import calls, catalogue, kept, used

# A zone's name comes in both languages, and each catalogue picks its own.
ZONE = "{english}"


def values_in(template):
    return set(re.findall(r"\{(\w+)\}", template))


def test_every_message_is_a_literal_that_can_be_looked_up():
    assert [str(path) for path, english in calls() if english is None] == []


def test_every_message_has_its_chinese():
    assert {
        english: str(path) for english, path in used().items() if english not in catalogue()
    } == {}


def test_the_catalogue_holds_nothing_that_is_no_longer_said():
    assert set(catalogue()) - set(used()) - kept() == set()


def test_what_a_release_could_have_stored_keeps_its_chinese():
    """To reword a message, add the new sentence and leave the old: invoices still hold it."""
    assert kept() - set(catalogue()) == set()


def test_the_chinese_has_the_same_values_as_the_english():
    differing = {
        english: chinese
        for english, chinese in catalogue().items()
        if english != ZONE and (values_in(english) != values_in(chinese) or not chinese.strip())
    }
    assert differing == {}


def test_a_message_inside_another_is_translated_too():
    zone = Message(ZONE, english="Sha Tin", chinese="沙田")
    said = Message("{time}, {pickup} → {dropoff}", time="09:00", pickup=zone, dropoff=zone)
    assert translate(said.to_json(), "zh-Hant") == "09:00，沙田 → 沙田"
    assert translate(said, "en") == "09:00, Sha Tin → Sha Tin"


def test_an_error_comes_in_the_language_that_the_request_asks_for(firm):
    chinese = {"Accept-Language": "zh-HK"}
    answer = firm.client("sales").post("/api/v1/orders", json={}, headers=chinese).json["error"]
    assert answer["fields"]["start"] == "必須填寫。"
    assert "必須填寫" in answer["message"]
