import pytest

from backend.forms import FieldError
from backend.sales.site_coordinates import read_coordinates

GOOGLE = "https://www.google.com/maps"
HERE = [
    "22.3193, 114.1694",
    " (22.3193 114.1694) ",
    "２２．３１９３，１１４．１６９４",
    "22,3193; 114,1694",
    "22.3193° N, 114.1694° E",
    "114.1694E 22.3193N",
    "22°19'09.5\"N 114°10'09.8\"E",
    "22°19′09.5″N, 114°10′09.8″E",
    "N 22° 19.158' E 114° 10.164'",
    "北緯22度19分9.5秒 東經114度10分9.8秒",
    "geo:22.3193,114.1694;u=35",
    f"{GOOGLE}/@22.3193,114.1694,17z",
    f"{GOOGLE}/place/Yard/@22.5,114.0,12z/data=!4m6!3m5!8m2!3d22.3193!4d114.1694!16s?entry=ttu",
    f"{GOOGLE}/place/22%C2%B019'09.5%22N+114%C2%B010'09.8%22E/@22.5,114.0,12z",
    f"{GOOGLE}/search/22.3193,+114.1694",
    f"{GOOGLE}/dir/?api=1&origin=22.5,114.0&destination=22.3193%2C114.1694",
    "Location: https://maps.google.com.hk/?q=22.3193,114.1694",
    "maps.apple.com/?ll=22.3193,114.1694&q=Dropped%20Pin",
    "https://maps.apple.com/place?coordinate=22.3193%2C114.1694&name=Yard",
]
REFUSED = {
    "Gate 4": "Paste coordinates",
    "22, 114": "Paste coordinates",
    "22.3193": "Paste coordinates",
    "22.3, 114.1, 22.4, 114.2": "Paste coordinates",
    "22°75'N 114°10'E": "Paste coordinates",
    "22.3N 114.1N": "Paste coordinates",
    "https://maps.example/?q=22.3193,114.1694": "Paste coordinates",
    "https://[": "Paste coordinates",
    "114.1694, 22.3193": "latitude goes first",
    "0.0, 0.0": "no real place",
    "22.3, 214.1": "no real place",
    "https://maps.app.goo.gl/Xy12Ab": "does not hold",
    f"{GOOGLE}/dir/22.5,114.0/Yard/@22.4,114.1,12z": "does not hold",
    "https://maps.apple.com/?q=Yard&sll=22.5,114.0": "does not hold",
}


@pytest.mark.parametrize("pasted", HERE)
def test_what_people_paste_is_read(pasted):
    assert read_coordinates(pasted) == pytest.approx((22.3193, 114.1694), abs=2e-5)


def test_south_and_west_are_negative():
    assert (
        read_coordinates("33°30'S 70°45'W") == read_coordinates("−33.5, -70.75") == (-33.5, -70.75)
    )


@pytest.mark.parametrize(("pasted", "fault"), REFUSED.items())
def test_anything_else_is_refused(pasted, fault):
    with pytest.raises(FieldError, match=fault):
        read_coordinates(pasted)
