"""Columns and notes that several kinds share."""

from dataclasses import replace

from backend.fleet.plausibility import USUAL_RANGES, Doubt
from backend.spreadsheets.columns import Column
from backend.spreadsheets.findings import Mistake, listed
from backend.spreadsheets.run import Run
from backend.spreadsheets.sheet import Row, Sheet, places
from scheduler_engine import Message

_MOST_DOUBTS_SPELT = 5
PLATE_HEADINGS = (
    "plate, plate no, plate number, number plate, licence plate, license plate, registration, "
    "registration no, registration number, reg, reg no, vehicle reg, vehicle registration, vrm, "
    "vrn, tag, reg mark, registration mark, truck reg, lorry reg, 車牌, 車牌號碼, 車牌號, lorry, "
    "lorry no, lorry id, "
    "vehicle, "
    "vehicle no, vehicle id, truck, truck no, 車號, 車輛, 車輛編號, 吊雞車"
)
CUSTOMER = Column(
    "customer", "name", "Customer", "客戶",
    "client, customer name, client name, company, company name, account, customer code, "
    "customer id, hirer, 客戶名稱, 客戶名, 公司, 公司名稱, 客名, 顧客, 客人, 客戶編號",
)  # fmt: skip
DRIVER = Column(
    "driver", "name", "Driver", "司機",
    "driver code, driver id, driver no, staff no, staff id, 司機編號, 員工編號, driver name, "
    "operator, 司機姓名, 司機名稱, 司機名, 師傅, 駕駛員",
)  # fmt: skip
REF = Column(
    "ref", "code", "Ref", "訂單編號",
    "reference, ref no, reference no, reference number, order ref, order no, order number, "
    "order id, order, job no, job number, job ref, job id, booking no, booking ref, booking, "
    "單號, 訂單號, 訂單號碼, 訂單, 工單, 工單編號, 工單號, 參考編號, id, 編號",
)  # fmt: skip
DATE = Column(
    "date", "date", "Date", "日期",
    "job date, work date, start date, service date, hire date, delivery date, day, 工作日期, "
    "作業日期, 用車日期, 開工日期, 開始日期, 送貨日期",
    loosely="booking date, order date, 訂單日期",
)  # fmt: skip
NATURE = Column(
    "nature", "word", "Job type", "工作類別",
    "job nature, nature of job, nature of work, type of job, type of work, work type, 工作性質, "
    "工作類型, 工作種類, 性質, category, type, cargo, goods, 類別, 類型, 貨物, 貨物類別",
)  # fmt: skip
TON_METRES = Column(
    "ton_metres", "ton-metres", "Crane class (t·m)", "吊機級別(噸米)",
    "ton meters, tonne metres, tonne meters, ton metre, ton meter, tm, t·m, crane rating, "
    "crane capacity, crane size, moment, lifting moment, load moment, class, crane, 噸米, 力矩, "
    "起重力矩, 吊機, 吊機噸米, 級別",
    usual=USUAL_RANGES["ton_metres"],
)  # fmt: skip
TONNAGE = Column(
    "tonnage", "tonnage", "Lorry tonnage", "噸位",
    "tons, tonnes, ton, size, lorry size, truck size, vehicle size, lorry type, truck type, "
    "vehicle type, capacity, 噸數, 噸, 車型, 車種, 車輛噸數",
    exported=False,
)  # fmt: skip
PAYLOAD = Column(
    "payload_t", "tonnes", "Payload (t)", "載重(噸)",
    "max payload, payload capacity, cargo weight, carrying capacity, load capacity, 載重量, "
    "載貨量, 貨重, 貨物重量",
    loosely="load, load weight", usual=USUAL_RANGES["payload_t"],
)  # fmt: skip
CRANE_TYPE = Column(
    "crane_type", "crane-type", "Crane type", "吊機類型",
    "boom, boom type, type of crane, 吊機類別, 吊機種類, 吊臂類型, 吊臂",
)  # fmt: skip
MOUNTING = Column(
    "mounting",
    "mounting",
    "Mounting",
    "吊機位置",
    "mount, crane position, crane mounting, 安裝位置",
)
FEATURES = Column(
    "features", "words", "Equipment", "設備", "feature, attachments, extras, 配件, 裝備, 配備, 附件"
)
PREFERRED_LORRIES = Column(
    "preferred_lorries", "names", "Preferred lorries", "首選車輛",
    "preferred lorry, preferred trucks, preferred vehicles, 優先車輛, 首選車牌",
)  # fmt: skip
BARRED_DRIVERS = Column(
    "barred_drivers", "names", "Barred drivers", "禁用司機",
    "barred driver, banned drivers, excluded drivers, 禁止司機, 黑名單司機",
)  # fmt: skip
PRIORITY = Column("priority", "priority", "Priority", "優先次序", "優先, 優先級, 優先度")
PHONE = Column(
    "phone", "code", "Phone", "電話",
    "phone no, phone number, tel, tel no, telephone, mobile, mobile no, contact no, "
    "contact number, contact phone, 聯絡電話, 聯繫電話, 電話號碼, 手提電話, 手提, 手機",
)  # fmt: skip
EMAIL = Column("email", "email", "Email", "電郵", "email address, mail, 電郵地址, 電子郵件, 郵箱")
_STATUSES = (
    "status, state, progress, job status, order status, vehicle status, 狀態, 狀況, 情況, 進度, "
    "訂單狀態"
)
ACTIVE = Column("active", "flag", "Active", "啟用", "in use, in service, 在職, 使用中", _STATUSES)
STATUS = Column("status", "status", "Status", "狀態", _STATUSES, exported=False)
UNIT = Column(
    "unit", "unit", "Unit of the figure beside it", "單位",
    "units, uom, unit of measure, weight unit, lift unit, radius unit, length unit, currency, "
    "重量單位, 長度單位, 貨幣",
    exported=False,
)  # fmt: skip
PAPERS = Column(
    "papers",
    "date",
    "Paper's expiry",
    "證件到期日",
    exported=False,
    looks="dates",
    across="paper",
)


def by_class(price: Column) -> Column:
    """A column of this price for each crane class."""
    return replace(
        price,
        name=f"{price.name}_by_class",
        english=f"{price.english} for the class in the heading",
        chinese=f"該級別的{price.chinese}",
        also="",
        loosely="",
        exported=False,
        across="class",
        stands_for=price.name,
    )


def note_doubted_figures(sheet: Sheet, doubts: list[tuple[Row, Doubt]]) -> None:
    """The first few are spelt out."""
    for row, doubt in doubts[:_MOST_DOUBTS_SPELT]:
        sheet.note(Mistake(doubt.message, row.number, tab=row.tab).located())
    if others := places(row for row, _ in doubts[_MOST_DOUBTS_SPELT:]):
        sheet.note(Message("More rows with figures to check: {rows}.", rows=others))


def note_new_drivers(run: Run, names: list[str]) -> None:
    if names:
        run.sheet.note(Message("New drivers ({n}): {names}.", n=len(names), names=listed(names)))


def note_new_customers(run: Run, names: list[str]) -> None:
    if names:
        run.sheet.note(Message("New customers ({n}): {names}.", n=len(names), names=listed(names)))
