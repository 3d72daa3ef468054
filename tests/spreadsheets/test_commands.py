from tests.spreadsheets.sheets import MESSY, orders
from tests.support.live import cloe


def test_a_file_is_imported_and_one_day_exported(config):
    imported = cloe(config, "import", "orders", MESSY / "big5-chinese-headers.csv")
    assert imported.stdout.endswith("Orders: 3 added, 0 changed, 0 unchanged.\n")
    tried = cloe(config, "import", "orders", "-", "--dry-run", stdin=orders({"date": "18/3/27"}))
    assert "1 added" in tried.stdout
    exported = cloe(config, "export", "orders", "--date", "2027-03-18").stdout.splitlines()
    assert exported[0].startswith("\ufeffref,customer,nature,date,start,end,pickup,dropoff,")
    assert [line[:9] for line in exported[1:]] == ["0071,示例建築", "0072,Exam", "0073,示例建築"]


def test_faults_and_questions_go_to_standard_error_with_status_2(config):
    sheet = "plate,driver,ton_metres,reach\nL1,D1,30T,far\nSOLD\nL2,D2,9,"
    refused = cloe(config, "import", "lorries", "-", stdin=sheet)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "Row 2, column “reach”, value “far”: " in refused.stderr
    assert "--bare-tons 'lift'" in refused.stderr
    assert "--marked 'retired=skip'" in refused.stderr
    options = ("--bare-tons", "lift", "--column", "reach=", "--marked", "retired=skip")
    assert "1 added" in cloe(config, "import", "lorries", "-", *options, stdin=sheet).stdout
    again = cloe(config, "import", "lorries", "-", stdin=sheet).stdout
    assert "As last time: --bare-tons 'lift'" in again and "1 unchanged" in again
