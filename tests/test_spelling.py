from decimal import Decimal

import pytest

from backend.spelling import SpellingError, match_key, read_number, tidy, zone_key


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("  ＡＢ\u3000１２３４ ", "AB 1234"),
        ("\ufeffHarbour\u00a0 Steel\u200b\n", "Harbour Steel"),
        ("＋８５２ ９１２３－４５６７", "+852 9123-4567"),
        ("大昌（香港），有限公司", "大昌（香港），有限公司"),
        ("Cafe\u0301", "Café"),
        ("007\x00", "007"),
    ],
)
def test_tidy_keeps_the_text_and_drops_the_noise(typed, kept):
    assert tidy(typed) == kept


def test_spellings_of_one_name_share_a_key():
    assert match_key("ａｂ 1234") == match_key(" AB1234") == "ab1234"
    assert match_key("大昌（香港）") == match_key("大昌 (香港)")
    assert match_key("D01") != match_key("D1")


def test_spellings_of_one_zone_share_a_key():
    assert zone_key("Central & Western District") == zone_key("central-and-western")
    assert zone_key("沙田區") == zone_key("沙田区") == zone_key("沙田")
    assert zone_key("观塘区") == zone_key("觀塘")
    assert zone_key("District") == "district"


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("3,5", "t", "3.5"),
        ("３．５ 噸", "t", "3.5"),
        ("2噸半", "t", "2.5"),
        ("0,125", "t", "0.125"),
        ("1.250", "t", "1.25"),
        ("1,500 kg", "t", "1.5"),
        ("1 500公斤", "t", "1.5"),
        (".5T", "t", "0.5"),
        ("10 ft", "m", "3.048"),
        ("10' 6\"", "m", "3.2004"),
        ("30 t·m", "tm", "30"),
        ("30噸米", "tm", "30"),
        ("1h30", "minutes", "90"),
        ("1,5 hours", "minutes", "90"),
        ("0:45", "minutes", "45"),
        ("HK$1,200", None, "1200"),
        ("£95.50", None, "95.5"),
        ("95 €", None, "95"),
        ("1.234.567,5", None, "1234567.5"),
        ("1,234.50", None, "1234.5"),
        ("1'200", None, "1200"),
        ("1.2E+3", None, "1200"),
        ("−4", None, "-4"),
    ],
)
def test_numbers_are_read_as_people_write_them(text, unit, number):
    assert str(read_number(text, unit)) == number


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("", None),
        ("NaN", None),
        ("inf", None),
        ("1,2,3", None),
        ("1,234,5", None),
        ("3 5", "t"),
        ("3-5", "t"),
        ("8 m", "t"),
        ("$8", "t"),
        ("30 噸", "tm"),
        ("9" * 50, None),
    ],
)
def test_what_is_not_such_a_number_is_refused_by_its_text(text, unit):
    with pytest.raises(SpellingError, match="is not a") as refusal:
        read_number(text, unit)
    assert refusal.value.message.values["text"] == text


def test_a_comma_that_could_mean_two_weights_is_not_guessed():
    with pytest.raises(SpellingError, match=r"could be 1250 or 1\.25"):
        read_number("1,250", "t")
    assert read_number("1,250", "t", decimal_mark=",") == Decimal("1.25")
    assert read_number("1.250", decimal_mark=",") == 1250


@pytest.mark.parametrize(("text", "mark"), [("2.500 kg", None), ("2,500 kg", ","), ("2,500", ".")])
def test_a_habit_that_gives_an_unlikely_weight_is_not_trusted(text, mark):
    with pytest.raises(SpellingError, match=r"could be 2500 or 2\.5"):
        read_number(text, "t", decimal_mark=mark)


def test_a_unit_in_the_text_outranks_the_unit_of_its_column():
    kilograms = Decimal("0.001")
    assert read_number("2,500", "t", bare_factor=kilograms) == Decimal("2.5")
    assert read_number("2 t", "t", bare_factor=kilograms) == 2
