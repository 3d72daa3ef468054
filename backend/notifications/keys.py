"""The VAPID key. It lives in the database, so every process and every backup has the same one."""

from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from py_vapid import Vapid02
from py_vapid.utils import b64urlencode

from backend.company.settings import Settings


class PushKey(Settings):
    key = "push-key"

    private_pem: str = ""

    def vapid(self) -> Vapid02:
        return Vapid02.from_pem(self.private_pem.encode())

    def public(self) -> str:
        point = self.vapid().public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return str(b64urlencode(point))


def make_push_key() -> None:
    """For a new company only: a new key orphans every subscription."""
    vapid = Vapid02()
    vapid.generate_keys()
    PushKey.change(private_pem=vapid.private_pem().decode())
