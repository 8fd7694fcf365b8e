"""English inflection and contractions. The tags are Penn's, and a model need not have them."""

from __future__ import annotations

import re
from collections.abc import Iterator

# The base, the past tense and the past participle. A slash separates variants.
_VERBS = """
arise arose arisen, awake awoke awoken, be was/were been, bear bore borne/born, beat beat beaten,
become became become, begin began begun, bend bent bent, bet bet bet, bid bid/bade bid/bidden,
bind bound bound, bite bit bitten, bleed bled bled, blow blew blown, break broke broken,
breed bred bred, bring brought brought, build built built, burn burnt/burned burnt/burned,
burst burst burst, buy bought bought, cast cast cast, catch caught caught, choose chose chosen,
cling clung clung, come came come, cost cost cost, creep crept crept, cut cut cut,
deal dealt dealt, dig dug dug, dive dove/dived dived, do did done, draw drew drawn,
dream dreamt/dreamed dreamt/dreamed, drink drank drunk, drive drove driven, dwell dwelt dwelt,
eat ate eaten, fall fell fallen, feed fed fed, feel felt felt, fight fought fought,
find found found, fit fit/fitted fit/fitted, flee fled fled, fling flung flung, fly flew flown,
forbid forbade forbidden, forsake forsook forsaken, freeze froze frozen, get got got/gotten,
give gave given, go went gone, grind ground ground, grow grew grown,
hang hung/hanged hung/hanged, have had had, hear heard heard, hide hid hidden, hit hit hit,
hold held held, hurt hurt hurt, keep kept kept, kneel knelt/kneeled knelt/kneeled,
know knew known, lay laid laid, lead led led, lean leant/leaned leant/leaned,
leap leapt/leaped leapt/leaped, learn learnt/learned learnt/learned, leave left left,
lend lent lent, let let let, lie lay/lied lain/lied, light lit/lighted lit/lighted,
lose lost lost, make made made, mean meant meant, meet met met, mow mowed mown/mowed,
pay paid paid, plead pled/pleaded pled/pleaded, prove proved proven/proved, put put put,
quit quit quit, read read read, rid rid rid, ride rode ridden, ring rang rung, rise rose risen,
run ran run, say said said, see saw seen, seek sought sought, sell sold sold, send sent sent,
set set set, sew sewed sewn/sewed, shake shook shaken, shed shed shed,
shine shone/shined shone/shined, shoot shot shot, show showed shown, shrink shrank shrunk,
shut shut shut, sing sang sung, sink sank sunk, sit sat sat, slay slew slain, sleep slept slept,
slide slid slid, sling slung slung, slit slit slit, smell smelt/smelled smelt/smelled,
sneak snuck/sneaked snuck/sneaked, sow sowed sown/sowed, speak spoke spoken,
speed sped/speeded sped/speeded, spell spelt/spelled spelt/spelled, spend spent spent,
spill spilt/spilled spilt/spilled, spin spun spun, spit spat/spit spat/spit, split split split,
spoil spoilt/spoiled spoilt/spoiled, spread spread spread, spring sprang sprung,
stand stood stood, steal stole stolen, stick stuck stuck, sting stung stung, stink stank stunk,
stride strode stridden, strike struck struck/stricken, string strung strung,
strive strove/strived striven/strived, swear swore sworn, sweep swept swept,
swell swelled swollen/swelled, swim swam swum, swing swung swung, take took taken,
teach taught taught, tear tore torn, tell told told, think thought thought, throw threw thrown,
thrust thrust thrust, tread trod trodden, wake woke woken, wear wore worn, weave wove woven,
weep wept wept, win won won, wind wound wound, wring wrung wrung, write wrote written
"""
_PLURALS = """
child children, foot feet, tooth teeth, goose geese, mouse mice, louse lice, ox oxen,
person people, penny pence, die dice, datum data, medium media, criterion criteria,
phenomenon phenomena, bacterium bacteria, curriculum curricula, index indices, matrix matrices,
vertex vertices, appendix appendices, corpus corpora, genus genera, quiz quizzes
"""
_PLURAL_ENDINGS = {"man": "men", "fe": "ves", "f": "ves", "sis": "ses", "us": "i"}
_PREFIXES = ("", "be", "for", "fore", "mis", "out", "over", "re", "un", "under", "up", "with")
_PAST = {base: forms for base, *forms in map(str.split, _VERBS.split(","))}
_PLURAL = dict(map(str.split, _PLURALS.split(",")))
_PRESENT = {"be": ("is/'s", "am/are/'m/'re"), "have": ("has/'s", "'ve")}
_DEGREES = {"good": "better best", "well": "better best", "bad": "worse worst"}
_PARTICIPLES = {
    prefix + form for _, done in _PAST.values() for form in done.split("/") for prefix in _PREFIXES
}
ALSO_NOUNS = _PAST.keys() | {"bit", "ground", "left", "shot", "thought", "wound", "hundred"}
"""Of the words that look like past participles, those that may well be something else."""

_OBJECT_STARTS = (
    "the a an this these those my your his her its our their me you him it us them "
    "some any no every all another something nothing everything"
)
OBJECT_STARTS = frozenset(_OBJECT_STARTS.split())
"""Words that begin a noun phrase, and so do not go on with one."""
_LINKS = "about and as at but by for from in into not of off on or out over to up with that never"
UNINFLECTED = OBJECT_STARTS | frozenset(_LINKS.split())
CONTRACTIONS = {
    "'s": ("has", "is"),
    "'d": ("had", "would"),
    "'ve": ("have",),
    "'re": ("are",),
    "'m": ("am",),
    "'ll": ("will",),
    "n't": ("not",),
}


def verb_forms(base: str) -> Iterator[tuple[str, str]]:
    """Each inflected form with its tag. Where spelling varies, both are given."""
    third, others = _PRESENT.get(base, ("/".join(_with_s(base)), ""))
    past = done = "/".join(_with_suffix(base, "ed"))
    for prefix in _PREFIXES:
        if base.startswith(prefix) and (forms := _PAST.get(base[len(prefix) :])):
            regular = f"/{past}" if prefix else ""  # "behave" is not "be" and "have"
            past, done = (prefix + f.replace("/", f"/{prefix}") + regular for f in forms)
            break
    going = "/".join(_with_suffix(base, "ing"))
    for tag, spelt in {"VBZ": third, "VBP": others, "VBD": past, "VBN": done, "VBG": going}.items():
        yield from ((form, tag) for form in spelt.split("/") if form)


def noun_forms(base: str) -> Iterator[tuple[str, str]]:
    forms = [*_with_s(base), *([_PLURAL[base]] if base in _PLURAL else [])]
    forms += (base[: -len(old)] + new for old, new in _PLURAL_ENDINGS.items() if base.endswith(old))
    return ((form, "NNS") for form in forms)


def adjective_forms(base: str) -> Iterator[tuple[str, str]]:
    if base in _DEGREES:
        return zip(_DEGREES[base].split(), ("JJR", "JJS"), strict=True)
    return (
        (f, tag) for end, tag in (("er", "JJR"), ("est", "JJS")) for f in _with_suffix(base, end)
    )


def is_participle(word: str) -> bool:
    """Whether a word in lower case looks like a past participle."""
    return word in _PARTICIPLES or bool(re.fullmatch(r"\w{2,}(?<!e)ed|(?:agr|fr)eed", word))


def _with_s(base: str) -> list[str]:
    if re.search("[^aeiou]y$", base):
        return [base[:-1] + "ies"]
    if re.search("(?:[sxz]|[cs]h)$", base):
        return [base + "es"]
    return [base + "s", base + "es"] if base.endswith("o") else [base + "s"]


def _with_suffix(base: str, suffix: str) -> list[str]:
    if suffix == "ing" and base.endswith("ie"):
        return [base[:-2] + "ying"]
    if base.endswith("e"):
        keeps_e = suffix == "ing" and (base == "be" or base[-2:-1] in "eoy")
        return [(base if keeps_e else base[:-1]) + suffix]
    if suffix != "ing" and re.search("[^aeiou]y$", base):
        return [base[:-1] + "i" + suffix]
    if re.search("(?:qu|[^aeiou])[aeiou][^aeiouwxy]$", base):
        doubled = base + ("k" if base[-1] == "c" else base[-1]) + suffix
        is_short = len(re.findall("[aeiou]+", base)) == 1  # "hopped", and never "hoped"
        return [doubled] if is_short else [doubled, base + suffix]
    return [base + suffix]
