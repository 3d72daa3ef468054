"""The zones of a company in Hong Kong: its 18 districts, with estimated travel times."""

import math
from typing import NamedTuple


class District(NamedTuple):
    name: str
    name_zh: str
    latitude: float
    longitude: float
    shore: str


DISTRICTS = (
    District("Central and Western", "中西區", 22.2857, 114.1548, "island"),
    District("Wan Chai", "灣仔區", 22.2808, 114.1826, "island"),
    District("Eastern", "東區", 22.2833, 114.225, "island"),
    District("Southern", "南區", 22.2472, 114.1558, "island"),
    District("Yau Tsim Mong", "油尖旺區", 22.3186, 114.1707, "mainland"),
    District("Sham Shui Po", "深水埗區", 22.33, 114.1628, "mainland"),
    District("Kowloon City", "九龍城區", 22.3286, 114.1928, "mainland"),
    District("Wong Tai Sin", "黃大仙區", 22.3419, 114.1953, "mainland"),
    District("Kwun Tong", "觀塘區", 22.3133, 114.2256, "mainland"),
    District("Kwai Tsing", "葵青區", 22.3561, 114.131, "mainland"),
    District("Tsuen Wan", "荃灣區", 22.3714, 114.1136, "mainland"),
    District("Tuen Mun", "屯門區", 22.3911, 113.9719, "mainland"),
    District("Yuen Long", "元朗區", 22.4431, 114.0228, "mainland"),
    District("North", "北區", 22.4961, 114.1383, "mainland"),
    District("Tai Po", "大埔區", 22.4514, 114.1686, "mainland"),
    District("Sha Tin", "沙田區", 22.3828, 114.1894, "mainland"),
    District("Sai Kung", "西貢區", 22.3811, 114.2694, "mainland"),
    District("Islands", "離島區", 22.2611, 113.9456, "islands"),
)
_KM_PER_DEGREE = 111.2


def estimated_minutes(origin: District, destination: District) -> int:
    """Ten minutes, 1.7 more for each straight-line kilometre, and five to cross water."""
    north = origin.latitude - destination.latitude
    east = (origin.longitude - destination.longitude) * math.cos(math.radians(origin.latitude))
    crossing = 5 if origin.shore != destination.shore else 0
    minutes = 10 + 1.7 * _KM_PER_DEGREE * math.hypot(north, east) + crossing
    return 5 * round(minutes / 5)
