"""Logs: one JSON object a line, on standard error."""

import json
import logging
import re
from datetime import UTC, datetime

# Routes are logged by their pattern, so this is for a token that a library or an error quotes.
_TOKEN = re.compile(r"(?=[\w-]*[A-Z])(?=[\w-]*[a-z])[\w-]{32,}", re.ASCII)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _TOKEN.sub("[hidden]", record.getMessage()),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["error"] = _TOKEN.sub("[hidden]", self.formatException(record.exc_info))
        return json.dumps(entry, ensure_ascii=False)


def start_logging() -> None:
    # No entry gives its source line or thread, and finding them costs each request.
    logging._srcfile = None
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("backend").setLevel(logging.INFO)
    logging.getLogger("gunicorn.error").handlers = [handler]
