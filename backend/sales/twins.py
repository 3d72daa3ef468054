"""Finding customers that are probably one firm under two spellings. Nothing here merges them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, islice

from sqlalchemy import func, select

from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.errors import Invalid
from backend.models.accounts import User
from backend.models.base import db
from backend.models.former_names import DistinctPair, FormerName
from backend.models.sales import Customer, Order
from backend.sales.customers import customer_numbered
from backend.spelling import tidy, unaccented, word_key
from scheduler_engine import Message

MOST_LIKELY = 5
MOST_PAIRS = 50
_LEGAL_WORDS = {
    *("and", "co", "company", "ltd", "limited", "inc", "incorporated", "corp", "corporation"),
    *("llc", "llp", "plc", "pte", "pty", "sdn", "bhd", "gmbh"),
}
_LEGAL_CHINESE = re.compile("(股份)?(有限)?(責任|责任)?公司")
_SHORTEST_MISTYPED = 4
# In Chinese one character tells two firms apart, above all in the first two.
_SHORTEST_CHINESE, _CHINESE_TRADE_NAME = 6, 2

Words = tuple[str, ...]


def likely_twins(name: str) -> list[Customer]:
    """Those that a new name probably means, the closest first."""
    typed = _words(name)
    known = select(Customer.id, Customer.name).union(
        select(FormerName.customer_id, FormerName.name)
    )
    alike = sorted(
        ("".join(words) != "".join(typed), number)
        for number, other in db.session.execute(known)
        if _alike(typed, words := _words(other))
    )
    ids = list(dict.fromkeys(number for _, number in alike))[:MOST_LIKELY]
    return [db.session.get_one(Customer, number) for number in ids]


def likely_pairs() -> list[tuple[Customer, Customer]]:
    """Each is the twin, then the one to keep, which has more orders or else is older."""
    pairs = sorted(islice(_pairs(), MOST_PAIRS))
    ids = {number for pair in pairs for number in pair}
    counted = select(Order.customer_id, func.count()).where(Order.customer_id.in_(ids))
    orders = dict(db.session.execute(counted.group_by(Order.customer_id)).all())
    found = {c.id: c for c in db.session.scalars(select(Customer).where(Customer.id.in_(ids)))}
    return [
        (found[a], found[b]) if orders.get(a, 0) < orders.get(b, 0) else (found[b], found[a])
        for a, b in pairs
    ]


@transaction()
def tell_apart(one_id: int, other_id: int, by: User | None) -> None:
    """The two are no longer shown as a likely pair."""
    if one_id == other_id:
        raise Invalid.of({"other": Message("Choose another customer.")})
    first, second = map(customer_numbered, sorted((one_id, other_id)))
    if db.session.get(DistinctPair, (first.id, second.id)) is None:
        db.session.add(DistinctPair(first_id=first.id, second_id=second.id))
        names = {"first": first.name, "second": second.name}
        audit.record(Message("{first} and {second} are different customers.", **names), by)
        hint(STAFF_ROOM, Topic.CUSTOMERS)


def _pairs() -> Iterator[tuple[int, int]]:
    """Only names that share a spelling are compared, since there may be thousands."""
    customers = db.session.execute(select(Customer.id, Customer.name).order_by(Customer.id))
    names = {number: _words(name) for number, name in customers}
    spelt = defaultdict(list)
    for number, words in names.items():
        for spelling in _spellings(words):
            spelt[spelling].append(number)
    seen = {(pair.first_id, pair.second_id) for pair in db.session.scalars(select(DistinctPair))}
    for numbers in spelt.values():
        for pair in combinations(numbers, 2):
            if pair not in seen and _alike(names[pair[0]], names[pair[1]]):
                seen.add(pair)
                yield pair


@lru_cache(maxsize=20_000)
def _words(name: str) -> Words:
    """Without case, accents, punctuation, and the words that only say that it is a company."""
    plain = _LEGAL_CHINESE.sub(" ", tidy(name).replace("&", " and "))
    plain = re.sub(r"\.(?=\w\w)", " ", plain)
    every = [key for word in re.split(r"[\s,，()（）/-]+", plain) if (key := word_key(word))]
    words = every[1:] if every[:1] == ["the"] else every[:]
    while words and words[-1] in _LEGAL_WORDS:
        words.pop()
    return tuple(map(unaccented, words or every)) or (name,)


def _spellings(words: Words) -> set[str]:
    """The name, and each way of leaving out a letter that may have been mistyped."""
    whole, at = "".join(words), 0
    found = {whole}
    for word in words:
        if word.isalpha():
            chinese = word[0] >= "\u2e80"
            if len(word) >= (_SHORTEST_CHINESE if chinese else _SHORTEST_MISTYPED):
                places = range(at + chinese * _CHINESE_TRADE_NAME, at + len(word))
                found.update(whole[:n] + whole[n + 1 :] for n in places)
        at += len(word)
    return found


def _alike(one: Words, other: Words) -> bool:
    """The same, or but for one letter that is added, wrong, or swapped with the next."""
    a, b = "".join(one), "".join(other)
    if abs(len(a) - len(b)) > 1:
        return False
    if len(a) == len(b):
        wrong = [n for n in range(len(a)) if a[n] != b[n]]
        swapped = len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(a) == sorted(b)
        if len(wrong) > 1 and not swapped:
            return False
    return not _spellings(one).isdisjoint(_spellings(other))
