"""Bytes to text. A file saved by a Chinese or Western Windows does not name its encoding."""

import codecs
import re
from contextlib import suppress
from functools import cache

import charset_normalizer

from backend.spreadsheets.findings import Mistake, Question, UnreadableError
from scheduler_engine import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Windows' Big5 and Hong Kong's each have characters that the other lacks.
CODE_PAGES = {
    "Big5": ("cp950", "big5hkscs"),
    "GBK": ("gb18030",),
    "Windows-1252": ("cp1252",),
    "Shift-JIS": ("cp932",),
    "Windows-949": ("cp949",),
    "Windows-1251": ("cp1251",),
}
# A page that names one of these is written in the wider set that Windows has for it.
_NAMED = {"big5": "Big5", "gb2312": "GBK", "gbk": "GBK", "iso8859-1": "Windows-1252"}
_EXPECTED = ("Big5", "GBK", "Windows-1252")
# Characters that fill names, addresses and notes in this trade. A general detector has too little
# to go on when a file's only Chinese is a few names; a wrong decoding seldom lands on these.
_FAMILIAR = frozenset(
    "陳陈李張张黃黄何林吳吴劉刘梁王楊杨鄭郑周郭謝谢羅罗馮冯曾鄧邓許许蔡葉叶蘇苏胡朱高潘盧卢余趙赵"
    "志明偉伟文國国強强家華华德永建榮荣輝辉成光俊傑杰健生先小姐師师傅阿記记興兴發发利達达昌泰安"
    "有限公司工程築筑運运輸输機机械材料鋼钢鐵铁貨货櫃柜吊雞鸡車车噸吨米重地盤盘集團团實实業业"
    "香港九龍龙新界中西東东南北區区灣湾仔沙田大埔元朗屯門门荃葵青觀观塘深水油尖旺城仙貢贡離离島岛"
    "道路街號号樓楼座村山海碼码頭头口場场廠厂倉仓上下午早晚夜更年月日時时間间分點点期星"
    "客戶户訂订單单編编牌電电話话聯联絡络備备註注名稱称類类別别開开始結结束送取址請请到前後后的不要在人"
    "，。、（）："
)
_SAMPLE_BYTES = 20_000
_SHOWN_LETTERS = 30


def decode(data: bytes, chosen: str | None = None) -> tuple[str, Message | None]:
    """The text, and a note when its encoding had to be worked out."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or _unmarked_utf16(data) or "utf-8"
    try:
        return data.decode(codec), None
    except UnicodeDecodeError as error:
        if codec != "utf-8" or (chosen is None and _mostly_utf8(data)):
            raise _damaged(error) from None
        readings = _readings(data)
        if not readings:
            raise _damaged(error) from None
    if chosen is not None and chosen not in readings:
        raise UnreadableError(Message("The file is not in {encoding}.", encoding=chosen))
    name = chosen or _likeliest(data, readings)
    note = Message(
        "The text was read as {encoding}, as in “{sample}”.",
        encoding=name,
        sample=_sample(readings[name]),
    )
    return readings[name], note


def decode_markup(data: bytes, chosen: str | None = None) -> tuple[str, Message | None]:
    """A web page may name its encoding, though one saved again as Unicode keeps the old name."""
    named = re.search(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", data[:5000], re.IGNORECASE)
    if named and not (chosen or _unmarked_utf16(data) or _mostly_utf8(data)):
        with suppress(LookupError):
            name = codecs.lookup(named[1].decode()).name
            spellings = CODE_PAGES[_NAMED[name]] if name in _NAMED else (name,)
            for codec in () if name.startswith("utf") else spellings:
                with suppress(UnicodeError):
                    return data.decode(codec), None
    return decode(data, chosen)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 20, 4 * min(even, odd), 2):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(data: bytes) -> bool:
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
    broken = beyond_ascii.count("\ufffd")
    return len(beyond_ascii) - broken >= 3 * broken


def _damaged(error: UnicodeDecodeError) -> UnreadableError:
    before = bytes(error.object[: error.start]).decode(error.encoding, "replace")
    message = Message(
        "The text after “{before}” is damaged or in another encoding. "
        "Type it again, or save the file as CSV UTF-8.",
        before=before.rpartition("\n")[2][-_SHOWN_LETTERS:],
    )
    return UnreadableError(Mistake(message, row=before.count("\n") + 1))


def _readings(data: bytes) -> dict[str, str]:
    readings = {}
    for name, spellings in CODE_PAGES.items():
        for codec in spellings:
            try:
                readings[name] = data.decode(codec)
                break
            except UnicodeDecodeError:
                continue
    return readings


def _likeliest(data: bytes, readings: dict[str, str]) -> str:
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    sample = lines[:_SAMPLE_BYTES].rpartition(b"\n")[0] if len(lines) > _SAMPLE_BYTES else lines
    scores = {name: _familiarity(readings[name]) for name in _EXPECTED if name in readings}
    best, second, *_ = [*sorted(scores.values(), reverse=True), 0.0, 0.0]
    if best > max(second, 0):
        name = max(scores, key=scores.__getitem__)
        clear = best >= 0.25 and best - second >= 0.2
        if (best >= 0.9 or not _may_be_foreign(sample)) and (
            clear or (best - second >= 0.1 and _detector_agrees(sample, name))
        ):
            return name
    raise UnreadableError(
        Question(
            "encoding",
            Message("The file does not say how its text is encoded. Which of these reads right?"),
            {name: _sample(text) for name, text in readings.items()},
        )
    )


def _may_be_foreign(sample: bytes) -> bool:
    """Korean or Russian read as Chinese is mostly everyday characters too."""
    if re.fullmatch(r"[\x00-\x7f가-힣]*", sample.decode("euc-kr", "replace")):
        return True
    words = re.findall(r"[A-Za-z]*[^\x00-\x7f]+[A-Za-z]*", sample.decode("cp1251", "replace"))
    return all(re.fullmatch("[А-Я]?[а-я]{3,}", word) for word in words)


def _detector_agrees(sample: bytes, name: str) -> bool:
    known = [codec for spellings in CODE_PAGES.values() for codec in spellings]
    guess = charset_normalizer.from_bytes(sample, cp_isolation=known).best()
    return guess is not None and not set(CODE_PAGES[name]).isdisjoint(guess.could_be_from_charset)


def _familiarity(text: str) -> float:
    """From -1 to 1: how much the text beyond ASCII looks like what a dispatcher would type."""
    marks: list[float] = []
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        neighbours = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        in_word = any(char.isalpha() for char in neighbours)
        for char in run[0]:
            if char >= "\u2e80":
                # A lone Chinese character inside a Latin word is an accent misread.
                marks.append(-0.5 if in_word and len(run[0]) == 1 else _chinese_mark(char))
            elif len(run[0]) > 2:
                marks.append(-1)
            elif char.isalpha() and char >= "À":
                marks.append(0.7 if in_word else 0)
            else:
                marks.append(0.7 if len(run[0]) == 1 and char in "‘’“”–—…€£°·×²³½\xa0" else -0.5)
        if len(marks) > _SAMPLE_BYTES:
            break
    return sum(marks) / max(len(marks), 1)


@cache
def _chinese_mark(char: str) -> float:
    if char in _FAMILIAR:
        return 1
    # Both standards put their everyday characters in one block.
    everyday = (
        b"\xa4\x40" <= char.encode("big5", "ignore") <= b"\xc6\x7e"
        or b"\xb0\xa1" <= char.encode("gb2312", "ignore") <= b"\xd7\xf9"
    )
    if everyday:
        return 0.3
    return 0 if "\uff01" <= char <= "\uff5e" or char <= "\u303f" else -1


def _sample(text: str) -> str:
    first = re.search(r"[^\x00-\x7f]", text)
    start = first.start() if first else 0
    lead = re.split(r'[,;\t"\r\n]', text[max(start - 10, 0) : start])[-1]
    return lead + re.split(r"[\r\n]", text[start : start + _SHOWN_LETTERS])[0].strip(',;\t"')
