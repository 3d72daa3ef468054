"""Everyday spellings of names and numbers, read the same way in forms and in sheets."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from scheduler_engine import Message

Unit = Literal["t", "m", "tm", "minutes"]
DecimalMark = Literal[".", ","]


class SpellingError(ValueError):
    """Text that is wrong, or that could mean two things."""

    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        self.message = message


_FULL_WIDTH = {
    code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code) not in "，：；！？（）～"
}

# Only the characters of district names and of this trade's column headings.
_TRADITIONAL = str.maketrans(
    "区湾东龙黄观门贡离岛订单编号码户类别质开时间结货点运联络系电话备注"
    "吨载长宽阔总车辆机鸡径围装设优级价钱费额称评钟邮员师许选后头缩启务"
    "应负发达从业项说计数盘场种历记录页册参顾预约摺",
    "區灣東龍黃觀門貢離島訂單編號碼戶類別質開時間結貨點運聯絡繫電話備註"
    "噸載長寬闊總車輛機雞徑圍裝設優級價錢費額稱評鐘郵員師許選後頭縮啟務"
    "應負發達從業項說計數盤場種歷記錄頁冊參顧預約折",
)

# Only the marks of alphabets: those of kana make another word. Some letters do not decompose.
_ACCENTS = dict.fromkeys(range(0x300, 0x370), "") | str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
)


# Normalising sorts a run of combining marks in the square of its length, so an invisible joiner
# breaks up any run that is longer than a name.
_MARK = r"(?:[^\w\x00-\x7f\u034f]|[\uff9e\uff9f])"
_MANY_MARKS = re.compile(rf"(?<!{_MARK})(?:{_MARK}{{128}})+(?={_MARK})")


def _break_up(run: re.Match[str]) -> str:
    return re.sub(".{128}", "\\g<0>\u034f", run[0])


def tidy(text: str) -> str:
    """Narrows full-width letters and digits, drops invisible characters and stray spaces."""
    if not text.isprintable():
        text = "".join(
            char
            for char in text
            if char.isspace() or unicodedata.category(char) not in ("Cc", "Cf", "Cs")
        )
    if not text.isascii():
        text = _MANY_MARKS.sub(_break_up, text.translate(_FULL_WIDTH))
        text = unicodedata.normalize("NFC", text)
    return " ".join(text.split())


def match_key(text: str) -> str:
    """What two spellings of one name share. Stored in unique columns: a change needs migrating."""
    if text.isascii() and text.isprintable():
        return text.lower().replace(" ", "")
    return "".join(unicodedata.normalize("NFKC", tidy(text)).casefold().split())


def word_key(text: str) -> str:
    """Like `match_key`, and blind to punctuation, to "&" or "and" and to simplified Chinese."""
    key = match_key(text.replace("&", "and")).translate(_TRADITIONAL)
    return key if key.isalnum() else "".join(filter(str.isalnum, key))


def unaccented(key: str) -> str:
    """For a key, which is in lower case. Stored in search columns: a change needs migrating."""
    if key.isascii():
        return key
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", key).translate(_ACCENTS))


@lru_cache(maxsize=1024)
def zone_key(text: str) -> str:
    """Like `word_key`, and blind to a closing "district"."""
    return re.sub(r"(?<=.)(district|區)$", "", word_key(text)) or match_key(text)


def _factors(table: dict[str, str]) -> dict[str, Decimal]:
    return {word: Decimal(factor) for words, factor in table.items() for word in words.split()}


_UNITS: dict[Unit | None, dict[str, Decimal]] = {
    "t": _factors(
        {
            "t mt ton tons tonne tonnes 噸 吨 公噸 公吨": "1",
            "kg kgs kilo kilos kilogram kilograms 公斤 千克": "0.001",
            "lb lbs pound pounds 磅": "0.00045359237",
            "shortton shorttons uston ustons 短噸 美噸": "0.90718474",
            "longton longtons imperialton imperialtons 長噸 英噸": "1.0160469088",
            "metricton metrictons metrictonne metrictonnes te tonner": "1",
            "kn": "0.10197162",
        }
    ),
    "m": _factors(
        {
            "m mtr mtrs metre metres meter meters 米 公尺": "1",
            "cm 厘米 釐米 公分": "0.01",
            "mm 毫米": "0.001",
            "ft foot feet ' ’ ′ 呎 尺 英尺 英呎": "0.3048",
            "inch inches 吋 英吋 英寸": "0.0254",
            "yd yds yards": "0.9144",
        }
    ),
    "tm": _factors(
        {
            "tm mt tonm tonmetre tonmetres tonmeter tonmeters tonnemetre tonnemetres": "1",
            "噸米 吨米": "1",
            "kgm": "0.001",
            "knm 千牛米 千牛頓米": "0.10197162",
            "ftlb ftlbs lbft lbsft": "0.000138254954",
        }
    ),
    "minutes": _factors(
        {
            "m min mins minute minutes 分 分鐘 分钟": "1",
            "h hr hrs hour hours 小時 小时 鐘 個鐘": "60",
        }
    ),
    None: _factors({"$ £ € ¥ hk$ hkd 元 港元 港幣 港币 蚊": "1"}),
}
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?)(?P<currency>hk ?\$|hkd|[$£€¥]|港幣|港币)? ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?)\.?(?:e(?P<power>[-+]?[0-9]{1,2}))? ?(?P<unit>\D*)"
)
_HOURS_AND_MINUTES = re.compile(
    r"([0-9]{1,3}) ?(?::|h|hrs?|hours?|小時|小时) ?([0-5]?[0-9])(?::00| ?(?:m|mins?|分[鐘钟]?))?"
)
_FEET_AND_INCHES = re.compile(r"([0-9]{1,3}) ?(?:['’′呎尺]|ft) ?([0-9]|1[01]) ?(?:[\"”吋]|′′|in)")
_AND_A_HALF = re.compile(r"^([0-9]{1,3}) ?([噸吨米])半$")
_LONGEST_NUMBER = 40


def unit_factor(word: str, unit: Unit | None) -> Decimal | None:
    """How many of `unit` one `word` is (0.001 for "kg" in tonnes); None for any other word."""
    return _UNITS[unit].get(re.sub(r"[-.·*×/]", "", match_key(word)))


def read_number(
    text: str,
    unit: Unit | None = None,
    *,
    decimal_mark: DecimalMark | None = None,
    bare_factor: Decimal = Decimal(1),
) -> Decimal:
    """Reads "3,5", "１２" or "1,500 kg" as a number of `unit`, or as a plain number or price.

    `decimal_mark` settles "1,500" and "1.500" where the caller knows the writer's habit.
    `bare_factor` converts a number that names no unit, as under a header that says "kg".
    """
    plain = unicodedata.normalize("NFKC", tidy(text)).casefold()
    plain = plain.replace("−", "-").replace("。", ".")
    plain = _AND_A_HALF.sub(r"\1.5\2", plain)
    if unit == "minutes" and (parts := _HOURS_AND_MINUTES.fullmatch(plain)):
        return Decimal(int(parts[1]) * 60 + int(parts[2]))
    if unit == "m" and (parts := _FEET_AND_INCHES.fullmatch(plain)):
        return (int(parts[1]) * 12 + int(parts[2])) * Decimal("0.0254")

    parts = _QUANTITY.fullmatch(plain) if len(plain) <= _LONGEST_NUMBER else None
    if parts is None or (parts["currency"] and unit):
        raise _not_a_number(text)
    factor = unit_factor(parts["unit"], unit) if parts["unit"] else bare_factor
    if factor is None:
        raise _wrong_unit(text, unit)

    # A thousand kilograms or dollars is everyday; a thousand tonnes or metres is not.
    thousands_likely = factor < Decimal("0.1") or (unit in (None, "minutes") and factor == 1)
    number = _read_digits(
        parts["digits"], decimal_mark, thousands_likely and not parts["power"], text
    )
    number = number.scaleb(int(parts["power"] or 0)) * factor
    return Decimal(f"{(-number if parts['sign'] == '-' else number).normalize():f}")


def _read_digits(
    digits: str, decimal_mark: DecimalMark | None, thousands_likely: bool, text: str
) -> Decimal:
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
        mark = digits[-4]
        whole, fraction = Decimal(digits.replace(mark, "")), Decimal(digits.replace(",", "."))
        marks_fraction = mark == (decimal_mark or ".")
        # The writer's habit and the likely size must agree, or the error is a thousandfold.
        if marks_fraction != thousands_likely:
            return fraction if marks_fraction else whole
        raise SpellingError(
            Message(
                "“{text}” could be {whole} or {fraction}. Write the one you mean.",
                text=tidy(text),
                whole=whole,
                fraction=fraction,
            )
        )
    if re.fullmatch(r"[0-9]*[.,]?[0-9]+", digits):
        return Decimal(digits.replace(",", "."))
    grouped = re.fullmatch(
        r"([1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits
    )
    if grouped is None:
        raise _not_a_number(text)
    return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")


def _not_a_number(text: str) -> SpellingError:
    return SpellingError(Message("“{text}” is not a number.", text=tidy(text)))


def _wrong_unit(text: str, unit: Unit | None) -> SpellingError:
    shown = tidy(text)
    match unit:
        case "t":
            message = Message("“{text}” is not a weight. Write it like 3.5 t.", text=shown)
        case "m":
            message = Message("“{text}” is not a length. Write it like 8 m.", text=shown)
        case "tm":
            message = Message(
                "“{text}” is not a crane class. Write it in tonne-metres, like 30 t·m.", text=shown
            )
        case "minutes":
            message = Message("“{text}” is not a duration. Write it like 45 min.", text=shown)
        case None:
            return _not_a_number(text)
    return SpellingError(message)
