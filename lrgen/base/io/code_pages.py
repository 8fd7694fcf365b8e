"""Guessing the encoding of bytes that are not UTF-8.

Any bytes decode as Windows-1252, so that guess is accepted only if the result is spelt like a
Western language. Text in other code pages is not: Polish `był` becomes `by³`, and Korean `물` `¹°`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from lrgen.base.diagnostics import listing

_ALPHABETS = [
    frozenset(letters)
    for letters in (
        "àâæçéèêëîïôœùûü",  # French
        "äöüßéå",  # German, Swedish, Finnish
        "áéíóúüñ",  # Spanish
        "áâãàçéêíóôõúü",  # Portuguese
        "àèéíïìòóùúüç",  # Italian, Catalan
        "æøåéóòô",  # Danish, Norwegian
        "áéíóúýþæðö",  # Icelandic
    )
]
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŒœ"
_LATIN_WORD = re.compile(f"[{_LETTER}]+")
_REGEX_CLASS = re.compile(rf"\[\^?(?:a-z|A-Z|0-9|_)+([{_LETTER}]+)\]")
_PUNCT = "“”‘’„«»–—…•\xa0"
_SIGNS = "€£¥¢©®™§¶°±²³¹¼½¾×÷·µºª¿¡¬´\xad"
_MISSPELT = re.compile(
    rf"""(?=[ -~]?[^\t-\r -~])  # plain text is skipped quickly
    (?: [^\t-\r\x1a -~{_LETTER}{_PUNCT}{_SIGNS}]
    | [ÂÃ][{_PUNCT}{_SIGNS}] | â€                              # UTF-8
    | (?<![A-Za-z¡-ÿ])[°-×][¡-þ]+(?![A-Za-z¡-ÿ]) | [{_SIGNS}](?<![¿¡])[{_SIGNS}]  # Korean, Chinese
    | [¡¢][¢-ÿ](?![{_LETTER}]) | ¡[A-Za-z](?![{_LETTER}])(?![^!]{{0,999}}!)  # their signs
    | [{_LETTER}][¹¼¾±¶¿¡£¥] | [{_LETTER}](?<!m)³ | [³¹¼¾±¶§£¥ºª©®][{_LETTER}]
    | [¡-ÿ]{{4}} | [–‘’“”•][¢¼½¾¶] | ¿[a-z](?![^?]{{0,999}}\?)
    | (?<![{_LETTER}.,!?])”[{_LETTER}](?![^”]{{0,999}}”)  # Japanese
    | [ijkzs]ê\b | iê[^n] | ê[bdgkz] | êc[^h] | [aeiouyóêœ]æ\b | œ(?![ui])  # Polish
    | [a-z]ñ(?![aeiouáéíóú]) | [ìù][a-z] | è[aeiouk] | [pP]ø[ei]  # and Czech
    | [øû].{{0,80}}[áíý] | [áíý].{{0,80}}[øû] | è.{{0,80}}[áý] | [áý].{{0,80}}è
    | [a-z]õ(?!e) | ã(?![oes])[a-z]  # Hungarian and Romanian
    )""",
    re.VERBOSE,
)
_SUSPECTS = (  # letters that count as Western only if the second pattern also matches somewhere
    (re.compile("[ýþðÝÞÐ]"), re.compile("[áíóúæ].{0,80}[þð]|[þðÞ].{0,80}[áíóúæ]")),
    (re.compile(r"ã\b"), re.compile("ão|[çõáéêíóú]|(?:rm|nh|em)ã")),
)
_WORDS_WITHOUT_ASCII = re.compile("[^ÿ]|çà|öß|üß|þ[áúó]")
_THREE_ACCENTS = re.compile("[^a-z]{3}")

_SCRIPTS = (  # an encoding, its commonest subset, and the letters that are usual in it
    ("cp949", "euc-kr", "가-힣"),
    ("cp932", "shift-jis", "ぁ-ヿ一-鿿"),
    ("euc-jp", "euc-jp", "ぁ-ヿ"),
    ("cp1251", "cp1251", "а-яё"),
    ("koi8-r", "koi8-r", "а-яё"),
    ("cp1253", "cp1253", "ά-ώ"),
    ("gbk", "gb2312", "一-鿿"),
    ("big5", "big5", "一-鿿"),
    ("cp1254", "cp1254", "çğıöşüâÇĞİÖŞÜ"),
    ("cp1250", "cp1250", "ąćęłńóśźżáčďéěíňřšťúůýžőűöüăâîşţđŁŚŻČŘŠŽ"),
    ("iso-8859-2", "iso-8859-2", "ąćęłńóśźżáčďéěíňřšťúůýžŁŚŻČŘŠŽ"),
    ("cp1252", "cp1252", "ß-öø-ÿœ"),
    ("cp850", "cp850", "ß-öø-ÿ"),
    ("mac-roman", "mac-roman", "ß-öø-ÿ"),
)
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,12}[\x80-\xff][@-~\x80-\xff]*")
_SAMPLE_BYTES = 4096


def first_non_western(data: bytes) -> int | None:
    """The first offset at which the bytes do not look like Western text in Windows-1252."""
    text = data.decode("cp1252", "replace")
    text = _REGEX_CLASS.sub(
        lambda found: " " * len(found[0]) if _fits_alphabet(found[1]) else found[0], text
    )
    odd = {word for word in set(_LATIN_WORD.findall(text)) if not _is_western(word)}
    doubts = [
        _MISSPELT.search(text),
        *(suspect.search(text) for suspect, rest in _SUSPECTS if not rest.search(text)),
        next(word for word in _LATIN_WORD.finditer(text) if word[0] in odd) if odd else None,
    ]
    return min((doubt.start() for doubt in doubts if doubt), default=None)


def _fits_alphabet(word: str) -> bool:
    accents = {letter for letter in word.lower() if not letter.isascii()}
    return any(accents <= alphabet for alphabet in _ALPHABETS)


def _is_western(word: str) -> bool:
    if word.isascii():
        return True
    word = word.lower()
    if not word.encode("ascii", "ignore"):
        return bool(_WORDS_WITHOUT_ASCII.fullmatch(word))
    return _fits_alphabet(word) and not _THREE_ACCENTS.search(word)


def is_mostly_utf8(data: bytes) -> bool:
    """Other code pages form valid UTF-8 sequences by chance, but far more invalid ones."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def is_binary(data: bytes) -> bool:
    return bool(_CONTROL_BYTE.search(data))


def likely_encodings(data: bytes) -> str:
    """The best guesses, each with a sample: `cp949 ('사과') or gbk ('荤苞')`. Empty if none."""
    words = _FOREIGN_WORD.findall(data[:_SAMPLE_BYTES])
    words = words[:-1] if len(data) > _SAMPLE_BYTES else words
    ranked = sorted(_decodings(words), key=lambda decoding: -decoding[0])
    best = [decoding for share, decoding in ranked[:3] if share > max(0.6, ranked[0][0] - 0.1)]
    return listing(best, "or")


def _decodings(words: list[bytes]) -> Iterator[tuple[float, str]]:
    for name, core, letters in _SCRIPTS:
        with suppress(UnicodeError):
            text = b" ".join(words).decode(core)
            foreign = len(text) - len(text.encode("ascii", "ignore"))
            usual = len(re.findall(f"[{letters}]", text))
            if letters[0] < "ʰ":  # Latin accents mix with ASCII letters; other scripts do not
                usual -= len(re.findall(r"[^\0-\x7f]{3}|\b[^\0-\x7f]{2}\b", text)) * 2
            else:
                usual -= len(re.findall(f"[a-z][{letters}]|[{letters}][a-z]", text))
            if foreign:
                yield round(usual / foreign, 1), f"{name} ('{text.split(' ')[0][:12]}')"
