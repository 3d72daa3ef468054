"""What is stored of an Idempotency-Key, and of the request that it came with."""

import hashlib

from backend.models.accounts import User


def key_of(request_key: str | None, by: User | None) -> str | None:
    return digest_of(f"{by.id if by else ''}:{request_key}") if request_key else None


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
