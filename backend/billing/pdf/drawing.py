"""Has PDFs drawn in a child process, so that drawing never holds the server's interpreter lock.

The child stays for a while, since starting it costs as much as twenty invoices. When it ends, it
gives back the font's memory.
"""

import atexit
import logging
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import backend
from backend.billing.pdf.document import Document
from backend.database import in_transaction
from backend.errors import Refusal
from backend.models.base import db
from scheduler_engine import Message

log = logging.getLogger(__name__)

CHILD_COMMAND = [sys.executable, "-m", "backend.billing.pdf.child"]
PATIENCE_SECONDS = 120
_LINGER_SECONDS = 90


class NotDrawn(Refusal):
    status = 503
    code = "not-drawn"


class _Child:
    """Draws one document at a time."""

    def __init__(self) -> None:
        self._turn = threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None
        self._expiry: threading.Timer | None = None

    def draw(self, document: Document) -> bytes:
        with self._turn:
            try:
                process = self._running()
                assert process.stdin and process.stdout
                self._after(PATIENCE_SECONDS, process.kill)
                pickle.dump(document, process.stdin)
                process.stdin.flush()
                pdf = bytes(pickle.load(process.stdout))
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                log.exception("%s could not be drawn", document.file_name)
                self.end()
                text = Message("The PDF could not be made. Try again, or see the server's log.")
                raise NotDrawn(text) from error
            self._after(_LINGER_SECONDS, self.end)
            return pdf

    def end(self) -> None:
        with self._turn:
            if process := self._process:
                self._process = None
                process.kill()
                with suppress(OSError), process:
                    pass

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self.end()
            self._process = subprocess.Popen(
                CHILD_COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=Path(backend.__file__).parents[1],
                # Ctrl-C is for the server, which then ends its child.
                process_group=0,
            )
        return self._process

    def _after(self, seconds: float, step: Callable[[], None]) -> None:
        """In place of whatever was to come."""
        if self._expiry:
            self._expiry.cancel()
        self._expiry = threading.Timer(seconds, step)
        self._expiry.daemon = True
        self._expiry.start()


_child = _Child()
end_child = atexit.register(_child.end)


def draw(document: Document) -> bytes:
    """Ends the caller's reading first, so that no connection waits for the drawing."""
    assert not in_transaction(), "Drawing would hold up every writer"
    db.session.rollback()
    return _child.draw(document)
