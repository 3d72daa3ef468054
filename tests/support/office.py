"""Calls the API as the fleet and settings screens do."""

from tests.support.firm import DAY, at


class Office:
    def __init__(self, client):
        self.client = client

    def ask(self, method, path, body=None):
        return self.client.open(f"/api/v1{path}", method=method, json=body)

    def do(self, method, path, **body):
        answer = self.ask(method, path, body or None)
        assert answer.status_code < 300, answer.text
        return answer.get_json(silent=True)

    def faults(self, method, path, **body):
        answer = self.ask(method, path, body)
        assert answer.status_code == 422, answer.text
        return answer.json["error"]["fields"]

    def items(self, path):
        return self.do("GET", path)["items"]

    def trail(self):
        """The newest first."""
        return [entry["message"] for entry in self.items("/audit?with_orders=false")]

    def stand_in(self, lorry, driver, first=DAY, last=DAY):
        days = {"first_day": str(first), "last_day": str(last)}
        return self.do("POST", "/stand-ins", lorry=lorry, driver=driver, **days)

    def time_off(self, start, end, reason="leave", **owner):
        span = {"start": at(start).isoformat(), "end": at(end).isoformat()}
        return self.do("POST", "/time-off", reason=reason, **span, **owner)

    def paper(self, valid_until, name="Licence", **owner):
        return self.do("POST", "/papers", name=name, valid_until=str(valid_until), **owner)
