"""The columns of a sheet of orders."""

from backend.spreadsheets.columns import Column, Layout
from backend.spreadsheets.kinds import common


def _places(english: str, chinese: str) -> str:
    """Every way to head a zone with one of these verbs."""
    return ", ".join(
        f"{verb} {noun}"
        for verbs, nouns in (
            (english, "zone,district,area,location,point,place,"),
            (chinese, "地區,區域,區,地點,位置,點,地,"),
        )
        for noun in nouns.split(",")
        for verb in verbs.split()
    )


_COLUMNS = (
    common.REF,
    common.CUSTOMER,
    common.NATURE,
    common.DATE,
    Column(
        "start", "time", "Start", "開始時間",
        "start time, starts, start at, time from, from time, begin, time in, 開始, 開工時間, 開工, "
        "起始時間, 到場時間",
    ),
    Column(
        "end", "time", "End", "結束時間",
        "end time, ends, end at, finish, finish time, until, time to, to time, time out, 結束, "
        "完工時間, 收工時間, 完成時間, 完結時間, 完工, 收工",
    ),
    Column(
        "pickup", "zone", "Pickup", "取貨地區",
        _places("pickup collection loading origin from", "取貨 上貨 提貨 裝貨 起運 出發")
        + ", collect from, pickup from, 起點, 由",
    ),
    Column(
        "dropoff", "zone", "Drop-off", "送貨地區",
        _places("dropoff delivery unloading destination drop to", "送貨 落貨 卸貨 交貨 送達")
        + ", deliver to, 終點, 目的地, 至",
    ),
    common.TON_METRES,
    Column(
        "lift_t", "tonnes", "Lift (t)", "吊重(噸)",
        "lift weight, lifting weight, heaviest lift, max lift, weight to lift, 起重量, 吊重量, "
        "起吊重量",
        loosely="weight, 重量",
    ),
    Column(
        "radius_m", "metres", "Radius (m)", "吊距(米)",
        "lift radius, working radius, reach, outreach, 半徑, 工作半徑, 作業半徑, 吊運半徑",
    ),
    common.PAYLOAD,
    Column(
        "length_m", "metres", "Length (m)", "長度(米)",
        "load length, cargo length, 貨物長度, 長",
    ),
    Column(
        "width_m", "metres", "Width (m)", "闊度(米)",
        "load width, cargo width, 貨物闊度, 貨物寬度, 寬度, 闊, 寬",
    ),
    common.CRANE_TYPE,
    common.MOUNTING,
    common.FEATURES,
    Column(
        "min_gvw_t", "tonnes", "Min gross weight (t)", "最低總重(噸)",
        "minimum gvw, minimum gross weight, 最小總重",
    ),
    Column(
        "max_gvw_t", "tonnes", "Max gross weight (t)", "總重上限(噸)",
        "maximum gvw, maximum gross weight, gvw limit, weight limit, site weight limit, 限重, "
        "最大總重, 重量限制",
    ),
    Column(
        "allowed_lorries", "names", "Allowed lorries", "獲准車輛",
        "permitted lorries, allowed vehicles, 准許車輛, 許可車輛",
    ),
    common.PREFERRED_LORRIES,
    common.BARRED_DRIVERS,
    common.PRIORITY,
    Column("subcontract_cost", "cost", "Subcontract cost", "外判成本", "外判費用"),
    Column(
        "pickup_address", "line", "Pickup address", "取貨地址",
        "collection address, from address, 上貨地址, 提貨地址",
    ),
    Column(
        "dropoff_address", "line", "Drop-off address", "送貨地址",
        "delivery address, site address, to address, 落貨地址, 卸貨地址, 地盤地址, 工地地址",
        loosely="address, site, 地址, 地盤",
    ),
    Column(
        "site_contact", "line", "Site contact", "聯絡人",
        "contact, contact person, contact name, 地盤聯絡人, 聯繫人, 負責人",
    ),
    Column(
        "site_phone", "code", "Site phone", "聯絡電話",
        f"地盤電話, phone, 電話, {common.PHONE.also}",
    ),
    Column(
        "notes", "notes", "Notes", "備註",
        "note, remarks, remark, comments, comment, instructions, memo, 附註, 說明, 注意事項",
    ),
    Column(
        "lift_only", "flag", "Lift only", "只吊不運",
        "lifting only, crane only, no transport, 只吊, 淨吊, 純吊, 只吊不載, 原地吊運",
    ),
    Column(
        "hours", "hours", "Start and end", "時段", "time, times, time slot, 時間, 工作時間",
        exported=False,
    ),
    Column(
        "duration", "duration", "Duration (h)", "時數(小時)", "hrs, hire hours, 工時, 鐘數, 需時",
        exported=False,
    ),
    Column("end_date", "date", "End date", "結束日期", "finish date, 完工日期", exported=False),
    common.TONNAGE,
)  # fmt: skip
_NEEDS = (
    ("customer",),
    ("start", "hours"),
    ("end", "hours", "duration"),
    ("pickup", "lift_only"),
    ("dropoff",),
    ("lift_t", "ton_metres", "tonnage"),
)
LAYOUT = Layout(_COLUMNS, _NEEDS, ("order", "booking", "job", "單"), gross_weight="min_gvw_t")
