"""The columns of a sheet of rate cards. A price's heading must say what it is for."""

from backend.spreadsheets.columns import Column, Layout, Suspect
from backend.spreadsheets.kinds import common

PRICES = (
    Column(
        "hourly_rate", "money", "Hourly rate", "每小時收費",
        "hourly, per hour, rate per hour, price per hour, rate/hour, rate/hr, price/hr, "
        "hourly price, hourly charge, hour rate, 時租, 每小時, 每小時價錢, 鐘租",
    ),
    Column(
        "half_day_rate", "money", "Half-day rate", "半日收費",
        "half day, per half day, half day price, 半日, 半天, 半日租, 半日價",
    ),
    Column(
        "day_rate", "money", "Day rate", "全日收費",
        "daily rate, daily, full day, full day rate, per day, rate per day, price per day, "
        "rate/day, 全日, 全天, 日租, 全日租, 全日價, 每日收費",
    ),
    Column(
        "overtime_rate", "money", "Overtime rate", "超時收費",
        "ot rate, overtime per hour, overtime/hr, ot per hour, ot/hr, 加班費, 超時費, 超時每小時",
    ),
    Column(
        "waiting_rate", "money", "Waiting, per hour", "等候費(每小時)",
        "waiting/hr, standby rate, standing time rate, 等候收費",
    ),
    Column(
        "cancellation_fee", "money", "Late cancellation fee", "逾時取消費",
        "cancellation charge, cancel fee, 取消費, 取消收費",
    ),
)  # fmt: skip
HOURS = (
    Column(
        "minimum_hours", "line", "Minimum hours", "最低收費時數",
        "min hours, min hrs, minimum hrs, minimum hire hours, 最低時數, 最少時數, 起租時數",
    ),
    Column(
        "overtime_after_hours", "line", "Overtime after (hours)", "超時起計(小時)",
        "ot after, hours per day, standard hours, normal hours, 每日時數, 正常工時",
    ),
    Column(
        "cancellation_hours", "line", "Notice needed (hours)", "所需通知期(小時)",
        "notice hours, cancellation notice, 取消通知期, 通知期",
    ),
)  # fmt: skip
PERCENTS = (
    Column(
        "night_percent", "line", "Night surcharge (%)", "夜間附加費(%)",
        "night uplift, night premium, 夜更附加費, 深夜附加費",
    ),
    Column(
        "holiday_percent", "line", "Holiday surcharge (%)", "假期附加費(%)",
        "holiday uplift, holiday premium, public holiday surcharge, 假日附加費, 公眾假期附加費",
    ),
    Column(
        "tax_percent", "line", "Tax (%)", "稅率(%)",
        "tax rate, vat, vat rate, gst, gst rate, 增值稅"
    ),
)  # fmt: skip
_STARTS_ON = Column(
    "starts_on", "date", "For jobs from", "適用於此日起的工作",
    "effective from, effective date, effective, valid from, start date, from, 生效日期, 生效日",
)  # fmt: skip
TERMS = tuple(column.name for column in (*PRICES, *HOURS, *PERCENTS))
BY_CLASS = common.by_class(Column("price", "money", "Price", "價錢"))

LAYOUT = Layout(
    (
        *(common.CUSTOMER, common.TON_METRES, _STARTS_ON, *PRICES, *HOURS, *PERCENTS),
        *(common.TONNAGE, BY_CLASS),
    ),
    (("ton_metres", "tonnage", BY_CLASS.name), (*TERMS, BY_CLASS.name)),
    ("rate", "price", "tariff", "收費", "價"),
    suspects=(
        Suspect(
            "overtime|\\bo/?t\\b|超時|加班", "figures", ("overtime_rate", "overtime_after_hours")
        ),
        Suspect("night|夜", "figures", ("night_percent",)),
        Suspect("holiday|假", "figures", ("holiday_percent",)),
        Suspect("\\bmin|最低|最少", "figures", ("minimum_hours",)),
        Suspect("wait|等候", "figures", ("waiting_rate",)),
        Suspect("cancel|notice|取消", "figures", ("cancellation_fee", "cancellation_hours")),
        Suspect(
            "rate|price|charge|cost|fee|amount|價|費|租|金額",
            "figures",
            ("hourly_rate", "half_day_rate", "day_rate"),
        ),
        Suspect("date|valid|until|expir|日期|有效", "dates", ("starts_on",)),
    ),
)  # fmt: skip
