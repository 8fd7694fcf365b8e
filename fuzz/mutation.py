"""Edits that keep enough of an input's structure to get past its syntax."""

import copy
import json
import re

_PIECE = re.compile(rb"\w+|\s+|.", re.DOTALL)
_ODD_PIECES = (
    *(b"\0", b"\r", b"\xff", b"\\", b"-1", b"0", b"4294967296", b"9" * 5000, b"1e999", b"\\ud800"),
    *(text.encode() for text in ("é", "e\u0301", "한", "\u2028", "²", "\ufeff", "İ")),
)
_ODD_VALUES = (
    *(None, True, False, -1, 0, 1, 2**31 - 1, 2**31, 2**64, 10**400, 0.5, 1e-320, float("nan")),
    *("", " ", "$", "\n", "\0", "\ud800", "é", "(", "a*", "(?=a)", [], {}, [0], [[]]),
)


def mutated(data, rng, others=()):
    """JSON, which may follow a byte that tells its kind, is edited as a value. All else is text."""
    at = data.find(b"{", 0, 2)
    try:
        document = json.loads(data[at:]) if at >= 0 else None
    except (ValueError, RecursionError):
        document = None
    if not document:
        return data[:1] + _as_text(data[1:], rng, others)
    for _ in range(rng.choice((1, 1, 2, 3))):
        _edit_value(document, rng)
    return data[:at] + json.dumps(document, separators=(",", ":")).encode()


def _as_text(data, rng, others):
    split = rng.choice((_PIECE.findall, _PIECE.findall, lambda text: text.splitlines(True)))
    pieces = split(data)
    stock = pieces + split(rng.choice(others)) if others else pieces
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.randint(0, len(pieces))
        new = rng.choice(stock if stock and rng.random() < 0.85 else _ODD_PIECES)
        pieces[at : at + rng.choice((0, 1, 1, 3))] = [new] * rng.choice((0, 1, 1, 1, 1, 2, 30))
    return b"".join(pieces)


def _places(document):
    holders = [document]
    for holder in holders:  # which grows meanwhile
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], dict | list):
                holders.append(holder[key])


def _edit_value(document, rng):
    if not (places := list(_places(document))):
        return
    holder, key = rng.choice(places)
    old, dice = holder[key], rng.random()
    alike = [h[k] for h, k in places if type(h[k]) is type(old)]
    if dice < 0.15:
        del holder[key]
    elif dice < 0.3:
        holder[key] = copy.deepcopy(rng.choice(_ODD_VALUES))
    elif dice < 0.4 and isinstance(holder, list):
        holder.insert(key, copy.deepcopy(rng.choice(holder)))
    elif isinstance(old, dict) and (donor := rng.choice(alike)):
        old.update(copy.deepcopy([rng.choice(list(donor.items()))]))
    elif type(old) is int and dice < 0.7:
        holder[key] = old + rng.choice((-1, 1))
    elif isinstance(old, str) and re.fullmatch("[0-9a-f]+", old):
        holder[key] = f"{int(old, 16) ^ 1 << rng.randrange(4 * len(old)):x}"
    else:
        holder[key] = copy.deepcopy(rng.choice(alike))
