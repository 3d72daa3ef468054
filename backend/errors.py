"""Refusals. A use case raises one; the API and the command line each show it their own way."""

from collections.abc import Mapping

from scheduler_engine import Message


class Refusal(Exception):
    status = 400
    code = "refused"

    def __init__(
        self, message: Message, fields: Mapping[str, Message] | None = None, code: str | None = None
    ) -> None:
        super().__init__(str(message))
        self.message = message
        self.fields = dict(fields or {})
        self.code = code or self.code


class Invalid(Refusal):
    status = 422
    code = "invalid"

    @classmethod
    def of(cls, fields: Mapping[str, Message]) -> "Invalid":
        """Names each wrong field in the message too, for those who read only that."""
        named = [Message("{field}: {fault}", field=f, fault=fault) for f, fault in fields.items()]
        message, *others = named[:20]
        for other in others:
            message = Message("{first} {second}", first=message, second=other)
        return cls(message, fields)


class SignedOut(Refusal):
    status = 401
    code = "signed-out"


class Forbidden(Refusal):
    status = 403
    code = "forbidden"


class NotFound(Refusal):
    status = 404
    code = "not-found"


class Conflict(Refusal):
    status = 409
    code = "conflict"


class TooMany(Refusal):
    status = 429
    code = "too-many"


class Busy(Refusal):
    status = 503
    code = "busy"

    def __init__(self) -> None:
        super().__init__(
            Message("The server is busy with another change, so this was not saved. Try again.")
        )
