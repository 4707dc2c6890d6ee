"""Whether a few words could be the name of a speaker, as opposed to the opening of a sentence."""

import re
from collections.abc import Collection

_WORD = r"[^\W_][\w.'’@&/-]{0,40}+"
# "Bo Lind (he/him)", "Lind, Bo", "MAN #2"
NAME = rf"(?=[^\W\d_]){_WORD}(?:,? \#?{_WORD}){{0,4}}(?: ?[(\[][^()\[\]:\n]{{1,40}}[)\]])?"
# Meetings add a company or a room: "Bo Lind - Acme", "Bo Lind | Port Office".
_JOINT = r" [-–—|•·/@] "
_AFFILIATION = rf"(?:(?![a-z]){NAME}|[a-z][\w.&-]{{0,30}}+(?<!\.))"
ACCOUNT = rf"{NAME}(?:{_JOINT}{_AFFILIATION}){{0,2}}"
_LONGEST_ACCOUNT = 8  # words
_ASIDE = re.compile(r" ?[(\[].*")
_NUMBERED = re.compile(r"(speaker|spk|spkr)[ _-]?#?(\d+|[a-z])", re.IGNORECASE)
_ROLE = re.compile(
    r"(narrator|interviewer|interviewee|respondent|moderator|announcer|presenter|reporter|host"
    r"|caller|operator|man|woman|unknown speaker)( #?\d+)?",
    re.IGNORECASE,
)
_PARTICLES = frozenset("al bin da de del della den der di du el ibn la le of ten van von y".split())  # noqa: SIM905
# Words that head a sentence, a list or a notice, and that no speaker is called.
_NOT_IN_NAMES = frozenset(
    "about again also and another answer are attention breaking but caution chapter conclusion "  # noqa: SIM905
    "correction date disclaimer duration example fact finally first following follows headline "
    "headlines here i important is it lastly lesson look next note notes number okay ok one plus "
    "point problem question questions quote reason remember reminder result rule said say says "
    "second secondly she step subject summary that these they third this three tip title today "
    "told tonight topic translation two update warning was we were what why you "
    "length location place recorded source url language attendees participants speakers "
    "agenda".split()
)


def is_stock_name(name: str) -> bool:
    """Such as "Speaker 2" or "narrator", which is a label even if it stands once."""
    name = _ASIDE.sub("", name)
    return bool(_NUMBERED.fullmatch(name) or _ROLE.fullmatch(name))


def could_be_name(name: str) -> bool:
    return len(name) == 1 or _NOT_IN_NAMES.isdisjoint(_words(name.lower()))  # "I" interviews


def could_be_account(name: str, most_words: int = _LONGEST_ACCOUNT) -> bool:
    """Whatever people type as their name in a meeting, as long as it is no sentence."""
    words = [word for word in _words(name) if any(map(str.isalnum, word))]
    is_short = 0 < len(words) <= most_words and not re.search(r"[?!]|[a-z]{4}\. |[,;]$", name)
    return is_short and could_be_name(name)


def is_listed(name: str, speakers: Collection[str]) -> bool:
    """In full, or by the first or last of the names."""
    forms = (form for each in speakers for form in (each, *each.split()[:1], *each.split()[-1:]))
    return name.casefold() in map(str.casefold, forms)


def looks_like_name(name: str) -> bool:
    first, *later = _words(name) or ["a"]
    lower = [word for word in (first, *later) if word[0].islower()]
    is_capitalised = not first[0].islower() and _PARTICLES.issuperset(lower)
    return is_stock_name(name) or (is_capitalised and could_be_name(name))


def _words(name: str) -> list[str]:
    """Those of the person's own name."""
    return re.split(_JOINT, _ASIDE.sub("", name))[0].replace(",", " ").split()
