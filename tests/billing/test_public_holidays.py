from backend.company.settings import CompanySettings

OFFER = "/api/v1/public-holidays"


def offered(planner, language="en", **query):
    headers = {"Accept-Language": language}
    offer = planner.get(OFFER, query_string={"year": 2027} | query, headers=headers).json
    return {holiday["day"][5:]: holiday for holiday in offer["holidays"]}


def test_hong_kongs_general_holidays_are_offered_and_only_the_chosen_are_saved(firm):
    planner = firm.client("planner")
    planner.put("/api/v1/holidays", json={"day": "2027-12-25", "name": "Xmas"})
    days = offered(planner)
    assert (len(days), days["03-26"]["name"]) == (17, "Good Friday")
    assert [day for day in days if days[day]["general_only"]] == ["03-26", "03-27"]
    assert [day for day in days if days[day]["saved"]] == ["12-25"]
    assert offered(planner, "zh-Hant")["04-05"]["name"] == "清明節"

    chosen = [{"day": days[day]["day"], "name": days[day]["name"]} for day in ("03-26", "12-25")]
    wrong = [{"day": "2027-05-01", "name": "May Day"}, {"day": "soon", "name": "Wrong"}]
    assert planner.post(OFFER, json={"holidays": wrong}).status_code == 422
    planner.post(OFFER, json={"holidays": chosen})
    saved = planner.get("/api/v1/holidays").json["items"]
    assert [holiday["name"] for holiday in saved] == ["Good Friday", "Xmas"]


def test_a_region_adds_its_own_and_an_unknown_country_has_none(firm):
    planner = firm.client("planner")
    CompanySettings.change(country="GB")
    assert planner.get(f"{OFFER}?year=2027").json["subdivisions"]["SCT"] == "Scotland"
    assert "11-30" in offered(planner, "zh-Hant", subdivision="SCT").keys() - offered(planner)
    assert planner.get(f"{OFFER}?year=2027&subdivision=XX").status_code == 422
    CompanySettings.change(country="ZZ")
    assert offered(planner) == {}
