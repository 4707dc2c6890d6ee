"""Count what a person's decision says of a name, and add such decisions up."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sdr.index.store.decision_log import term_key
from sdr.language import english
from sdr.name_results import StandingName
from sdr.transcripts.tokens import Tokens

REACH = 20  # tokens on each side of a mention
_MOST_WORDS = 200

Heard = dict[str, dict[Tokens, int]]


class Mention(NamedTuple):
    part: str  # the spelling that should be read there
    heard: Tokens
    before: Tokens = ()
    after: Tokens = ()


@dataclass(frozen=True)
class Settlement:
    """What one run decided about one name."""

    decided: StandingName
    # By name, the mentions that it had been given earlier, and that this decision takes from it.
    withdrawn: Mapping[str, Mapping[Tokens, int]] = field(default_factory=dict)


def counted_name(name: str, accepted: list[Mention], left: Iterable[Mention] = ()) -> StandingName:
    company = Counter(word for each in accepted for word in {*each.before, *each.after})
    return StandingName(
        name=name,
        heard=_by_part(accepted),
        left=_by_part(left),
        mentions=len(accepted),
        company=_most_telling(company, len(accepted), term_key(name)),
        before=_commonest(Counter(each.before[-1] for each in accepted if each.before)),
        after=_commonest(Counter(each.after[0] for each in accepted if each.after)),
    )


def added_up(settlements: Iterable[Settlement]) -> list[StandingName]:
    """What stands after these, oldest first. Of spellings that match, the latest is kept."""
    names: dict[Tokens, StandingName] = {}
    for settlement in settlements:
        new = settlement.decided
        for name, forms in settlement.withdrawn.items():
            if (key := term_key(name)) in names:
                names[key] = _without(names[key], forms)
                if not names[key].mentions and not (new.heard and key == term_key(new.name)):
                    del names[key]
        if new.heard or new.left:
            key = term_key(new.name)
            names[key] = _together(names[key], new) if key in names else new
    return sorted(names.values(), key=lambda each: (-each.mentions, each.name))


def without_possessive(tokens: Tokens) -> Tokens:
    return (*tokens[:-1], tokens[-1].removesuffix("'s"))


def _by_part(mentions: Iterable[Mention]) -> Heard:
    parts: dict[str, Counter[Tokens]] = defaultdict(Counter)
    for each in mentions:
        parts[each.part][without_possessive(each.heard)] += 1
    return {part: dict(forms.most_common()) for part, forms in parts.items()}


def _most_telling(company: Mapping[str, int], mentions: int, own: Tokens) -> dict[str, int]:
    """By PMI against general English, which is the same in every archive, times the count."""

    def weight(word: str) -> float:
        expected = math.log(2 * REACH * mentions) + english.log_probability(word)
        return company[word] * (math.log(company[word]) - expected)

    words = (word for word in company if word not in own and word not in english.STOP_WORDS)
    ranked = sorted((-weight(word), word) for word in words)
    return {word: company[word] for loss, word in ranked[:_MOST_WORDS] if loss < 0}


def _commonest(words: Counter[str]) -> dict[str, int]:
    return dict(words.most_common(_MOST_WORDS))


def _together(old: StandingName, new: StandingName) -> StandingName:
    def summed(*tables: Heard) -> Heard:
        parts: dict[Tokens, Counter[Tokens]] = defaultdict(Counter)
        for part, forms in (item for table in tables for item in table.items()):
            parts[term_key(part)].update(forms)
        return {spelled[key]: dict(forms.most_common()) for key, forms in parts.items()}

    name = new.name if new.mentions else old.name  # a rejection vouches for no spelling
    spelled = {term_key(part): part for part in (*new.left, *old.left, *old.heard, *new.heard)}
    return StandingName(
        name=name,
        heard=summed(old.heard, new.heard),
        left=summed(old.left, new.left),
        mentions=old.mentions + new.mentions,
        company=_commonest(Counter(old.company) + Counter(new.company)),
        before=_commonest(Counter(old.before) + Counter(new.before)),
        after=_commonest(Counter(old.after) + Counter(new.after)),
    )


def _without(name: StandingName, withdrawn: Mapping[Tokens, int]) -> StandingName:
    """A repair may cover one word of a form. Company shrinks in proportion."""
    heard = {part: dict(forms) for part, forms in name.heard.items()}
    for tokens, count in withdrawn.items():
        holders = [(own, form) for own in heard.values() for form in own if {*tokens} <= {*form}]
        for own, form in sorted(holders, key=lambda holder: holder[1] != tokens):
            taken = min(count, own[form])
            own[form], count = own[form] - taken, count - taken
    heard = {part: {form: n for form, n in own.items() if n} for part, own in heard.items()}
    mentions = sum(sum(own.values()) for own in heard.values())

    def scaled(words: dict[str, int]) -> dict[str, int]:
        return {word: -(-n * mentions // max(name.mentions, 1)) for word, n in words.items()}

    return replace(
        name,
        heard={part: own for part, own in heard.items() if own},
        mentions=mentions,
        company=scaled(name.company),
        before=scaled(name.before),
        after=scaled(name.after),
    )
