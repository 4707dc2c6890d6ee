"""Evidence about each form of a family: would one decision on the name mend its places?"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Floats
from sdr.language import english
from sdr.names.grouping import Claim, Family
from sdr.names.seeds import IS_NAME, Survey
from sdr.repair.neural_net import Features
from sdr.repair.target import Places
from sdr.transcripts.tokens import Tokens

_OF_WORDS = (
    *("capital", "acronym", "listed", "left_capital", "homophones"),
    *("in_one", "overuse", "overuse_at_home", "left_fit", "right_fit"),
)
_NO_WORD = dict.fromkeys(("name_odds", "wrong_odds"), -6.0) | dict.fromkeys(_OF_WORDS, 0.0)


class Forms(NamedTuple):
    """A family's places by what was written there, the commonest first."""

    family: Family
    places: dict[Tokens, list[Claim]]
    is_name: float
    right: dict[Tokens, float]  # the chance that a form is the right spelling; at most one is


def forms_of(survey: Survey, family: Family) -> Forms:
    """A possessive goes with its owner."""
    corpus, by_form = survey.corpus, dict[Tokens, list[Claim]]()
    spans = Places(*np.array([place[1:] for place in family.places]).T).words(corpus)
    tokens = {}
    for span in set(spans):
        *head, last = (corpus.vocabulary[word] for word in span)
        tokens[span] = (*head, last.removesuffix("'s"))
    for span, place in zip(spans, family.places, strict=True):
        by_form.setdefault(tokens[span], []).append(place)
    places = dict(sorted(by_form.items(), key=lambda item: (-len(item[1]), item[0])))
    return Forms(family, places, *_chances(survey, family, places))


def _chances(
    survey: Survey, family: Family, places: Mapping[Tokens, list[Claim]]
) -> tuple[float, dict[Tokens, float]]:
    odds = {}
    for form in places:
        row = survey.rows.get(" ".join(form))
        if row is not None and (survey.is_name[row] > IS_NAME or form == family.heads[0]):
            odds[form] = survey.is_name[row] / survey.is_wrong[row] - 1 + 1e-3
    if not odds or len(family.heads[0]) > 1:
        return 1.0, {}
    rows, sizes = [survey.rows[form[0]] for form in odds], [len(places[form]) for form in odds]
    is_name = float(np.average(survey.is_name[rows], weights=sizes))
    return is_name, {form: own / (1 + sum(odds.values())) for form, own in odds.items()}


def family_evidence(survey: Survey, families: list[Forms]) -> Features:
    """A value for each form of each family, in their order."""
    rows = []
    for forms in families:
        own = [_of_form(survey, forms, form) for form in forms.places]
        sizes = np.array([*map(len, forms.places.values())])
        starts = np.array([place.start for place in forms.family.places])
        whole = {f"first_{name}": value for name, value in own[0].items()} | {
            "forms": np.log(len(own)),
            "places": np.log(sizes.sum()),
            "recordings": np.log(len(set(survey.corpus.recording_of(starts).tolist()))),
            "unlisted_forms": np.log1p(sum(not each["listed"] and each["is_word"] for each in own)),
            "by_formula": np.log(0.01 + sizes @ np.exp([each["formula"] for each in own])),
            "is_name": forms.is_name,
            "most_right": max(forms.right.values(), default=0),
            "most_wrong": max(each["wrong_odds"] for each in own),
            "is_full_name": len(forms.family.heads[0]) > 1,
        }
        rows += [
            each | whole | {"share": n / sizes.sum()} for each, n in zip(own, sizes, strict=True)
        ]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _of_form(survey: Survey, forms: Forms, form: Tokens) -> dict[str, float]:
    places, row = forms.places[form], survey.rows.get(" ".join(form))
    score, right = sum(place.score for place in places) / len(places), forms.right.get(form, 0)
    word = _NO_WORD
    if row is not None:
        word = {
            "name_odds": _log_odds(survey.is_name, row),
            "wrong_odds": _log_odds(survey.is_wrong, row),
        }
        word |= {name: survey.evidence[name][row] for name in _OF_WORDS}
    return word | {
        "count": np.log(len(places)),
        "score": score,
        "right": right,
        "formula": np.log(1e-4 + forms.is_name * score * (1 - right)),
        "is_word": row is not None,
        "is_head": form == forms.family.heads[0],
        "words": len(form),
        "letters": len("".join(form)),
        "english": min(map(english.log_probability, form)),
        "is_spacing": len(form) > 1 and ("".join(form),) in forms.places,
    }


def _log_odds(chances: Floats, row: int) -> float:
    chance = min(max(float(chances[row]), 1e-4), 1 - 1e-4)
    return math.log(chance / (1 - chance))
