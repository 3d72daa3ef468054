"""The demo's lorries, drivers and subcontractors."""

from decimal import Decimal
from random import Random
from typing import NamedTuple

from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.subcontracting import Subcontractor, SubcontractorPrice
from backend.spelling import match_key


class Build(NamedTuple):
    lorries: int
    ton_metres: int
    gvw_t: int
    payload_t: int
    deck_length_m: float
    reach_m: int


BUILDS = (
    Build(6, 16, 16, 8, 6.5, 10),
    Build(9, 24, 24, 12, 8.0, 12),
    Build(6, 32, 24, 11, 7.5, 14),
    Build(5, 50, 30, 15, 7.5, 17),
    Build(3, 80, 30, 13, 7.0, 21),
    Build(1, 110, 38, 15, 7.0, 24),
)
SURNAMES = ("Chan", "Wong", "Lee", "Cheung", "Lau", "Ho", "Ng", "Leung", "Lam", "Tsang", "Yip")
GIVEN_NAMES = ("Ka Ho", "Chi Wai", "Wing Kit", "Siu Ming", "Kwok Keung", "Mei Ling", "Tak Shing")
_HIRE_PRICES = {
    "Golden Hook Transport": {24: 2400, 50: 3900, 80: 5800},
    "Lucky Star Cranes": {24: 2600, 32: 2900, 50: 3700},
    "Big Tide Heavy Lift": {50: 4300, 110: 7200, 160: 9800},
    "Uncle Fai Lorries": {16: 1900, 24: 2500, 32: 3100},
}


def made_up_phone(number: int) -> str:
    # No Hong Kong number starts with 0, so a visitor's tap rings nobody.
    return f"+852 0555 {number:04}"


def made_up_name(number: int) -> str:
    return f"{SURNAMES[number % len(SURNAMES)]} {GIVEN_NAMES[number % len(GIVEN_NAMES)]}"


def add_fleet(random: Random) -> None:
    builds = [build for build in BUILDS for _ in range(build.lorries)]
    for number, build in enumerate(builds, start=1):
        code, plate = f"D{number:02}", f"KF {1000 + 137 * number}"
        driver = Driver(
            code=code, key=match_key(code), name=made_up_name(number), phone=made_up_phone(number)
        )
        figures = {name: value for name, value in build._asdict().items() if name != "lorries"}
        lorry = Lorry(plate=plate, key=match_key(plate), driver=driver, deck_width_m=2.4, **figures)
        lorry.crane_type = "telescopic" if number % 5 == 0 else "knuckle"
        lorry.mounting = random.choice(("front", "front", "centre", "rear"))
        lorry.features = [["fly-jib"], ["grab"], [], []][number % 4]
        lorry.load_chart = _load_chart(build)
        db.session.add(lorry)


def _load_chart(build: Build) -> list[list[float]]:
    radii = sorted({2, 4, 6, 8, build.reach_m})
    return [
        [radius, round(build.ton_metres / radius * (1.02 - radius / 100), 1)] for radius in radii
    ]


def add_subcontractors() -> None:
    for number, (name, prices) in enumerate(_HIRE_PRICES.items()):
        listed = [
            SubcontractorPrice(ton_metres=size, price=Decimal(p)) for size, p in prices.items()
        ]
        phone = made_up_phone(200 + number)
        db.session.add(Subcontractor(name=name, key=match_key(name), phone=phone, prices=listed))
