"""The words that offices write in their sheets, in English and Chinese. Headings are in `kinds`."""

import re


def _any(words: str) -> str:
    """Patterns split by commas. A Latin one is a whole word; Chinese has no spaces."""
    listed = [word.strip() for word in words.split(",")]
    latin = "|".join(word for word in listed if word.isascii()) or "(?!)"
    return "|".join([rf"(?<![a-z])(?:{latin})(?![a-z])", *(w for w in listed if not w.isascii())])


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile(_any(words), re.IGNORECASE)


# Cells that stand for nothing. A name may be Na or Nil, so those need their capitals or stops.
PLACEHOLDER = re.compile(
    r"(?:[-–—/?？*.…]+|n ?[./] ?a\.?|(?-i:NA|na|NIL|nil)|null|none|no|not applicable|unknown"
    r"|t\.?b\.?[acd]\.?|to be (?:confirmed|advised|decided)|no(?:t|ne) (?:required|needed|known)"
    r"|[無无冇]|沒有|没有|暫無|暂无|不適用|不适用|不用|唔使|不需要|待定|未定|待確認|未知|不詳)",
    re.IGNORECASE,
)
# Of a choice of lorries or cranes, where it stands for no limit.
ANY_WILL_DO = _pattern(
    "any, all, either, n, standard, 標準, 無需, 任何, 不限, 全部, 所有, 都得, 均可"
)
NO_DRIVER = _pattern(
    "spare, vacant, vacancy, unassigned, unallocated, no driver, pool, any, various, relief, "
    "agency, 後備, 后备, 備用, 备用, 空缺, 待聘, 未有, 請緊人, 替工, 替更, 無司機"
)
DITTO = re.compile(
    r"同上|同前|如上|〃|″|[\"“”]{1,2}|''|,,|↑|\^|ditto|-do-|-\"-|(?-i:do\.?|Do\.)"
    r"|(?:same as |as |see )above",
    re.IGNORECASE,
)
ONE_SITE = _pattern(
    "same, same (site|place|location|address), (same )?as (pick.?up|drop.?off|delivery), "
    "on.?site, in.?situ, lift only, site lift, 原地, 原地吊, 原地吊運, 同一?地[點盤], 同址, 原址, "
    "同左, "
    "同場, "
    "場內, 现场, 現場, 淨吊, 只吊"
)

MARKS = {
    "cancelled": _pattern(
        "cancel(l?ed)?, canc, canx, cancelld, cxl'?d?, cnx, called off, rained off, winded off, "
        "void(ed)?, abort(ed)?, deleted, withdrawn, scratched, "
        "stood down, stand down, job off, duplicate, 唔要, (job )?pulled, c/x, (do not|"
        "don't) send, cut單, 唔使車, "
        "not going ahead, "
        "no longer (needed|required), 取消, 作[廢废], 撤[銷销], [刪删]除, 唔做, 不做, 唔使去, "
        "不用去"
    ),
    "postponed": _pattern(
        "postponed?, deferred, resched(uled?)?, rebooked, rearranged, on hold, suspended, "
        "put back, (moved|changed) to (\\d\\d?[/ ]|next|tomorrow)\\w*, [延改]至, "
        "改期, 延期, 押[後后], [暫暂]停, [順顺]延, 延[後后], 擱置"
    ),
    "unconfirmed": _pattern(
        "provisional, tentative, pencil(l?ed)?( in)?, unconfirmed, not confirmed, "
        "(quote|enquiry) only, [暫暂]定, 未[確确][認认實实], 未落實, 待[確确][認认]"
    ),
    "several": _pattern("([2-9]|two|three) ?x? ?(lorries|trucks|wagons), [2-9兩二三][架部]車"),
    "retired": _pattern(
        "sold, scrapped, disposed, written off, vor, sorn, off (the )?road, out of service, "
        "inactive, retired, resigned, left, leavers?, 已[售賣卖]出?, [報报][廢废], 劏車, 停用, "
        "停[駛驶], [離离][職职]"
    ),
}  # fmt: skip
MARK_FILLER = _pattern("by, customer, client, phone, site, was, 客[人戶户]?, 地盤, 咗, 了")
# Those that raise a doubt even inside a longer remark, as "void" and "left" do not.
TELLING = _pattern(
    "cancel(l?ed)?, cxl, (called|rained|winded) off, stood down, (do not|don't) send, postponed?, "
    "not going ahead, no longer (needed|required), (moved|changed|rescheduled) to, ^sold, "
    "scrapped, "
    "written off, 取消, 作[廢废], 改期, 延期, [延改]至, cut單, 唔使[車去], 已[售賣卖], [離离][職职]"
)
# A remark that only mentions one of those.
NOT_A_MARK = _pattern(
    "(not|never|n't|don't|cannot|can't|may|might|could|to) (be |been )?(cancel(l?ed)?|postponed?), "
    "(if|unless|replaces|in case) [^.;]*(cancel(l?ed)?|postponed), "
    "(cancel|postpone|stand down) [^.;]*(if|unless|when), "
    "(postponed|resched(uled)?|rebooked|deferred) from, (a|the|into|lift|floor) void, "
    "suspended (load|slab|floor|ceiling|bay)s?, parking suspended, "
    "(on|to|turn)( the)? left, left.?(hand|side|rear|front|door|leg|outrigger), "
    "(不可|不能|不得|切勿|請勿|不|沒有|未|可以?|可能)(取消|改期|延期), [如若][^，。]*(取消|改期), "
    "取消.?.?費, sold (to us|by)"
)
STATUS_GOES_AHEAD = _pattern(
    "confirmed, conf, booked, ok(ay)?, live, active, open, new, firm, yes, y, scheduled, planned, "
    "assigned, allocated, approved, accepted, received, dispatched, in progress, on hire, done, "
    "complete(d)?, finished, delivered, invoiced, billed, paid, unpaid, urgent, normal, [✓✔√], "
    "已?[確确][認认定實实], 已?落實, 已?安排, 已?派[車车]?, 已?完[成工], 已?[預预][約约訂订], "
    "正常, "
    "[進进]行中, 已[開开][單单], [已未]?收款, 已付"
)
IN_SERVICE = _pattern(
    "in (use|service), available, working, operational, on (the )?road, current, ok, live, spare, "
    "employed, full.?time, part.?time, casual, owned, leased, hired, good, fair, approved, "
    "preferred, "
    "正常, 可用, 服役, 現役"
)
# What a banner may hold beside its day or its mark.
BANNER_FILLER = _pattern(
    r"\d+ (jobs?|orders?|lorries), \d+ ?[單单車车], "
    "jobs?, orders?, bookings?, work, diary, schedule, for, on, the, date, day, am, pm, "
    "lorries, trucks, vehicles, drivers, below, list, 日期, 工作, [訂订][單单], 以下, 已, 的, "
    "[車车]輛?"
)

REVISED = _pattern("new, revised, changed, amended, moved, 改, 新")
AT_NIGHT = _pattern("nights?, evening, overnight, 夜更, 夜間, 夜晚, 晚上, 通宵")
ANOTHER_DAY = _pattern(
    "next (week|day), tomorrow, to be (advised|confirmed), tb[ac], undated, [待未]定, "
    "下[週周], 下星期, 明[天日], 聽日, 翌日"
)

DAY_PARTS = {
    "morning": _pattern(r"a\.?m\.?, morning, 上午, 上晝, 早上, 朝早, 早"),
    "afternoon": _pattern(r"p\.?m\.?, afternoon, 下午, 下晝, 晏晝, 午"),
    "night": _pattern("nights?, evening, 夜, 夜更, 夜間, 晚, 晚上, 夜晚"),
    "all-day": _pattern(
        "日更?, days?, (all|full|whole).?day, any.?time, 全[日天], 整[日天], 成日, 全日任何時間"
    ),
}

# A title gives a unit only after one of these, or "Kilo Transport" would.
BEFORE_A_UNIT = re.compile(r"\bin |[(\[【:：=,，;/]|以|單位|单位|均為|為", re.IGNORECASE)
# Units that we cannot convert, or that have several sizes.
_STRANGE = {
    "t": "stones?, cwt, catt(y|ies), piculs?, 司?[馬马]?[斤擔担]",
    "m": "km, miles?, 公里",
    "tm": "(ft|foot).?tons?, ton.?(ft|feet)",
    "minutes": "days?, weeks?, shifts?, [日天週周更]數?",
}
STRANGE_UNITS = {measure: _pattern(words) for measure, words in _STRANGE.items()}
STRANGE_UNIT = _pattern(", ".join(_STRANGE.values()))
# What may follow a count of lorries or days.
COUNTED = "[x×]|lorr(y|ies)|trucks?|days?|[部架台輛日天]車?"
PIECES = _pattern(
    "pcs?, pieces?, nos?, ea(ch)?, sets?, units?, items?, lots?, loads?, bundles?, pallets?, "
    "[件個个支條条部台組组批紮扎板箱]"
)
PERIODS = {
    "hour": re.compile(
        r"(?:per |an |p?/ ?)(?:hour|hr|h)\b|\bhourly\b|\bph\b|[每/][小個]?[時时鐘]|時租"
    ),
    "day": re.compile(r"(?:per |a |p?/ ?)day\b|\bdaily\b|\bday rate\b|[每/][日天]|日租"),
    "unit": re.compile(r"(?:per |/ ?)(?:km|mile|tonne|ton|t|week|month)\b|[每/](?:公里|噸|週|月)"),
}
NO_PRICE = _pattern("poa, p.o.a.?, tb[ac], on request, 面議, 另議, 另報")
# A price that is not the plain amount before tax.
STRANGE_PRICE = re.compile(
    r"['’]?\b000s?\b|\((?:k|cents?|pence|p)\)|thousands|\binc(?:l\w*)?\.? ?(?:of )?(?:vat|gst|tax)"
    r"|[千萬万]元|[含連]稅"
)
# The currencies that each sign may stand for.
SIGNS = {
    "hk$": "HKD", "港幣": "HKD", "港币": "HKD", "港元": "HKD", "蚊": "HKD MOP", "us$": "USD",
    "美元": "USD", "美金": "USD", "nt$": "TWD", "nz$": "NZD", "au$": "AUD", "a$": "AUD",
    "s$": "SGD", "c$": "CAD", "r$": "BRL", "mop$": "MOP", "rmb": "CNY", "人民幣": "CNY",
    "人民币": "CNY", "£": "GBP EGP GIP", "€": "EUR", "¥": "CNY JPY", "円": "JPY", "₩": "KRW",
    "₹": "INR", "฿": "THB", "₱": "PHP", "rm": "MYR", "元": "HKD CNY TWD MOP SGD",
    "$": "USD HKD AUD NZD CAD SGD TWD MOP MXN BND FJD JMD TTD NAD ARS CLP COP",
}  # fmt: skip

EXPIRY = _pattern(
    "expiry( date)?, expires?( on)?, expiration( date)?, exp( date)?, due( date)?, next, "
    "valid (until|till|to), renewal( date)?, 到期日?期?, 有效期至?, [屆届][滿满]日?, 下次"
)
PAPER = _pattern(
    "mot, loler, insurance, tax, licen[cs]e, cert(ificate)?, cpc, permit, card, tacho(graph)?, "
    "examination, inspection, medical, [驗验][車车機机], 牌[費费], 保[險险], [證证], 牌照, "
    "[執执]照, 平安卡"
)
# A paper that has lapsed stops a job, which none of these should.
NOT_A_PAPER = _pattern(
    "last, previous, issued?, from, start(ed)?, since, service, servicing, lease, finance, loan, "
    "warranty, contract, payment, 上次, [簽签][發发], [發发]出, 生效, 保[養养用], 供款, 合[約约]"
)
# Asides in a heading that say nothing of its unit.
ASIDES = frozenset(
    {"", "required", "optional", "max", "maximum", "approx", "est", "estimated", "each"}
    | {"total", "gross", "net", "actual", "ifknown", "必填", "選填", "最大", "約", "约", "每件"}
)
