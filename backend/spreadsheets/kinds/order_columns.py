"""The columns of a sheet of orders."""

from dataclasses import replace

from backend.spreadsheets.columns import Column, Layout, Suspect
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
        loosely="weight, 重量", usual=(0.01, 50),
    ),
    Column(
        "radius_m", "metres", "Radius (m)", "吊距(米)",
        "lift radius, working radius, reach, outreach, 半徑, 工作半徑, 作業半徑, 吊運半徑",
        usual=(1, 50),
    ),
    replace(common.PAYLOAD, usual=(0.01, 60)),
    Column(
        "length_m", "metres", "Length (m)", "長度(米)",
        "load length, cargo length, 貨物長度, 長", usual=(0.1, 25),
    ),
    Column(
        "width_m", "metres", "Width (m)", "闊度(米)",
        "load width, cargo width, 貨物闊度, 貨物寬度, 寬度, 闊, 寬", usual=(0.1, 5),
    ),
    common.CRANE_TYPE,
    common.MOUNTING,
    common.FEATURES,
    Column(
        "min_gvw_t", "tonnes", "Min gross weight (t)", "最低總重(噸)",
        "minimum gvw, minimum gross weight, 最小總重", usual=(2, 80),
    ),
    Column(
        "max_gvw_t", "tonnes", "Max gross weight (t)", "總重上限(噸)",
        "maximum gvw, maximum gross weight, gvw limit, weight limit, site weight limit, 限重, "
        "最大總重, 重量限制", usual=(2, 200),
    ),
    Column(
        "allowed_lorries", "names", "Allowed lorries", "獲准車輛",
        "permitted lorries, allowed vehicles, 准許車輛, 許可車輛",
    ),
    common.PREFERRED_LORRIES,
    common.BARRED_DRIVERS,
    common.PRIORITY,
    Column("subcontract_cost", "cost", "Subcontract cost", "外判成本", "外判費用", per_job=True),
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
        "earliest_start", "time", "Earliest start", "最早開始",
        "earliest, window start, not before, 最早, 最早時間",
    ),
    Column(
        "latest_start", "time", "Latest start", "最遲開始",
        "window end, start by, 最遲開始時間, 最晚開始", loosely="latest, 最遲, 最晚",
    ),
    Column(
        "pickup_site", "name", "Pickup site", "取貨地盤", "collection site, from site, 上貨地盤"
    ),
    Column(
        "dropoff_site", "name", "Drop-off site", "送貨地盤",
        "delivery site, to site, site name, 落貨地盤, 地盤名稱",
    ),
    Column("waypoints", "stops", "Further stops", "中途站", "via, waypoint, 途經, 途經地點"),
    Column(
        "customer_ref", "code", "Customer's order number", "客戶訂單編號",
        "po, po no, po number, purchase order, purchase order no, client ref, your ref, "
        "customer order no, customer po, customer reference, 客戶單號, 採購單號, 客戶參考編號",
    ),
    Column(
        "agreed_price", "money", "Agreed price", "議定價",
        "quoted price, fixed price, 議定價錢, 議定價格, 一口價", per_job=True,
    ),
    Column("hire_ref", "code", "Hire ref", "租用編號"),
    Column("together", "flag", "Tandem lift", "雙機抬吊", "tandem, 抬吊"),
    Column("same_crew", "flag", "Same crew", "同車同司機", "same driver, 同一司機"),
    Column(
        "lorries", "count", "Lorries each day", "每日車數",
        ", ".join(
            f"{noun}, no of {noun}, number of {noun}, qty of {noun}, {noun} required, {noun} needed"
            for noun in ("lorries", "trucks", "vehicles", "cranes", "wagons")
        )
        + ", lorry count, lorry qty, truck count, truck qty, 車數, 車輛數目, 車輛數量, 用車數量, "
        "台數",
        exported=False, looks="counts",
    ),
    Column(
        "last_day", "date", "Last day", "最後一天",
        "last date, hire until, hire end, off hire, off hire date, 最後日期, 租至", exported=False,
    ),
    Column(
        "days", "count", "Days of hire", "租用日數",
        "no of days, number of days, hire days, 日數, 天數", exported=False, looks="counts",
    ),
    Column(
        "weekdays", "weekdays", "On these days", "逢星期", "days of week", exported=False,
    ),
    Column(
        "day_part", "day-part", "AM or PM", "上下午",
        "am/pm, pm/am, session, shift, period, slot, part of day, 上午/下午, 早/晚, 日/夜, "
        "day/night, 節",
        exported=False, looks="day-parts",
    ),
    Column(
        "location", "line", "Site of a job in one place", "工作地點",
        "site location, job location, job site, work site, worksite, place, where, district, town, "
        "area, zone, 地點, 位置, 地區, 區域, 工地, 施工地點, 作業地點, 地盤地點",
        exported=False, idle_beside=("dropoff",),
    ),
    Column(
        "lorry", "names", "Lorry to send", "派出車輛",
        f"{common.PLATE_HEADINGS}, wagon, allocated vehicle, allocated lorry, assigned truck, 派車",
        exported=False,
    ),
    Column("weekday", "weekday", "Weekday", "星期", exported=False, looks="weekdays"),
    replace(common.DRIVER, holds="names", exported=False),
    common.STATUS,
    common.UNIT,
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
_ONE_PLACE = ("location", "dropoff_address", "dropoff_site")
_NEEDS = (
    ("customer",),
    ("start", "hours", "day_part", "earliest_start"),
    ("end", "hours", "duration", "day_part"),
    ("pickup", "lift_only", "pickup_address", "pickup_site", *_ONE_PLACE),
    ("dropoff", *_ONE_PLACE),
    ("lift_t", "ton_metres", "tonnage"),
)
_OF_THE_OFFICE = (
    "book|order|creat|enter|receiv|taken|invoic|bill|paid|pay|print|updat|modif|issue|quot|confirm|"
    "cancel|sign|timestamp|logged|export|落單|下單|訂單|接單|建立|發票|付款|收款|更新|開單|確認|取消"
)
_SUSPECTS = (
    Suspect("until|end|finish|last|return|至|完|結束", "dates", ("last_day",), _OF_THE_OFFICE),
    Suspect("", "dates", ("date",), _OF_THE_OFFICE),
    Suspect("(new|revised|changed).*(end|finish)|改.*(完|結束)", "times", ("end",)),
    Suspect("new|revised|changed|eta|on site|arriv|改|到達", "times", ("start",), "actual|實際"),
    Suspect(
        "lorr|truck|vehicle|wagon|crane|trips|loads|車|架數|部數", "counts", ("lorries",),
        "axle|age|軸",
    ),
    # Beside a unit, it counts pieces.
    Suspect(
        r"^(qty|quantity|count|nos?\.? of units|units required|數量|數目)", "counts", ("lorries",),
        idle_beside=("unit", "lorries"),
    ),
    Suspect(
        "days|hire (period|length)|日數|天數|租期", "counts", ("days",), "credit|terms|notice|數期"
    ),
    Suspect(
        r"weight|hook|\bwt\b|mass|\bload\b|\b(kgs?|lbs?|tonnes?|tons?)\b|重|公斤|噸", "figures",
        ("lift_t", "payload_t"), "limit|empty|tare|price|rate|cost|length|width|height|限|價",
        idle_beside=("payload_t",),
    ),
    Suspect("radius|reach|半徑|吊距", "figures", ("radius_m",), idle_beside=("radius_m",)),
    Suspect(
        r"price|\brate|amount|charge|\bfee|cost|total|quote|value|[$£€]|價|費|金額|銀碼", "figures",
        ("agreed_price", "subcontract_cost"),
        r"\bno\b|number|ref|tax|vat|extra|overtime|toll|paid|deposit|號|雜|加時|隧",
        idle_beside=("agreed_price",),
    ),
)  # fmt: skip
LAYOUT = Layout(
    _COLUMNS,
    _NEEDS,
    ("order", "booking", "job", "單"),
    gross_weight="min_gvw_t",
    by_day=True,
    marks=("cancelled", "postponed", "unconfirmed", "several"),
    suspects=_SUSPECTS,
    first_export=29,
)
