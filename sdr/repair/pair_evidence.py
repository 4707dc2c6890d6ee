"""One name, or two? Evidence from the company that a form and the target keep.

A recogniser picks between two spellings of one name by chance, so they keep the same company.
Two names keep different company, or are said side by side. Sound plays no part here.
"""

import numpy as np

from sdr.cooccur.counts import window_places
from sdr.helpers.arrays import Floats, Ints, changes
from sdr.index.corpus.corpus import Corpus
from sdr.language import english
from sdr.repair.candidates import Candidates
from sdr.repair.neural_net import Features, NeuralNet
from sdr.repair.place_evidence import distance_to
from sdr.repair.target import Places, Target

SAMPLED_FORM = 48  # places
_SAMPLED_TARGET = 96
TOGETHER = 30  # tokens
_REACHES = {"beside": 6, "together": TOGETHER, "story": 300}
_PASSED_ON = "form_together", "form_story"
_FREQUENT = 8  # places
_PLAUSIBLE = -4.0  # log odds of a span
_WINDOW = 14
_PASSAGE = 128  # tokens: what is left out where a whole recording would leave nothing


def one_name_or_two(target: Target, forms: Candidates, net: NeuralNet) -> Features:
    """Per form. `one_name` is the log of how much likelier its company is if it is the target."""
    written, counts = target.written, forms.counts
    features: Features = {
        "whole_count": counts,
        "whole_count_ratio": np.log(counts / (len(written) + 0.5)),
        "lesser_count": np.minimum(counts, len(written)),
    }
    if not len(written):
        return features | dict.fromkeys(("one_name", *_PASSED_ON), np.zeros(len(counts)))
    about = pair_evidence(target.corpus, written, *forms.occurrences(target.corpus, SAMPLED_FORM))
    return features | {"one_name": net.judge(about)} | {name: about[name] for name in _PASSED_ON}


def between_names(about: Features) -> Features:
    """The same again where both look like names. Ordinary words, as months are, share company."""
    is_rare = (about["english"] < english.RARE) & (about["target_english"] < english.RARE)
    is_capitalised = (about["capitals"] > 0.5) | (about["capitals"] < 0)
    both = is_rare & is_capitalised & (about["extra_words"] == 0)
    is_frequent = (about["whole_count"] >= _FREQUENT) & (about["target_count"] > 1)
    return {
        "both_names": both,
        "frequent_names": both & is_frequent & (about["span_log_odds"] > _PLAUSIBLE),
        "same_name": both * about["one_name"].clip(0, 5),
        "other_name": both * (-about["one_name"]).clip(0, 4),
        "names_together": both * about["form_together"],
    }


def pair_evidence(corpus: Corpus, written: Places, places: Places, form: Ints) -> Features:
    """A value per form, from the target's places and a sample of each form's."""
    own = written.pick(np.arange(0, len(written), len(written) // _SAMPLED_TARGET + 1))
    both, sampled = places.joined(own), np.bincount(form)
    side = np.append(form, np.full(len(own), len(sampled)))  # the target's comes last
    words = corpus.tokens(window_places(both.starts, both.ends, _WINDOW))
    itself = both.rarest_words(corpus)  # that a name is repeated says nothing of its company
    words[(words == itself[:, None]) | (words == itself[-1])] = 0
    adjacent = words[:, _WINDOW // 2 - 1 : _WINDOW // 2 + 1]
    recordings = corpus.recording_of(both.starts)
    passages = both.starts - (both.starts - corpus.recording_starts[recordings]) % _PASSAGE
    features: Features = {
        "form_places": np.log(sampled),
        "target_places": np.log(len(written)),
        "target_repeats": np.array(np.sum(np.diff(written.starts) <= TOGETHER) / len(written)),
    }
    for view, slots, groups in (
        ("adjacent", adjacent * 2 + np.arange(2), passages),
        ("window", words * 2, recordings),
    ):
        told = _told_apart(corpus, slots, side, groups)
        features |= {f"{view}_{name}": values for name, values in told.items()}
    distance = distance_to(corpus, places.starts, written.starts)
    for name, reach in _REACHES.items():
        near = np.bincount(form, distance <= reach)
        features |= {f"form_{name}": near / sampled, f"times_{name}": np.log1p(near)}
    return features


def _told_apart(corpus: Corpus, slots: Ints, side: Ints, groups: Ints) -> Features:
    """Naive Bayes on the words around, with each place's own group left out of the counts.

    `slots` are word ids, doubled so that the last bit can tell left from right. The target
    is the last side, and its places come last.
    """
    sizes = np.bincount(side)
    forms, width = len(sizes) - 1, slots.shape[1]
    theirs, ours = slice(-sizes[-1]), slice(-sizes[-1], None)
    form, group = side[theirs], np.unique(groups, return_inverse=True)[1]
    others = sizes[:, None] - _per_side(side, group, len(sizes), group.max() + 1)
    chance = np.maximum(corpus.counts[slots >> 1], 1) * ((width if width > 2 else 1) / corpus.size)
    by_target, by_own_side, by_each_form = _seen_elsewhere(slots, side, group)

    def lift(seen: Ints, places: Ints, rows: slice) -> Floats:
        """How much likelier than chance each place's words are in the company of a side."""
        ratio = seen / (places[..., None] + 1.0)
        ratio /= chance[rows]
        ratio[..., slots[rows] <= 1] = ratio[places == 0] = 1
        total: Floats = np.log(0.5 + 0.5 * ratio).sum(axis=-1) / np.sqrt(width)
        return total

    all_as_target = lift(by_target, others[forms, group], slice(None))
    as_target, own_as_target = all_as_target[theirs], all_as_target[ours]
    as_form = lift(by_own_side[theirs], others[form, group[theirs]], theirs)
    own_as_form = lift(by_each_form, others[:-1].take(group[ours], axis=1), ours)

    def mean(values: Floats) -> Floats:
        means: Floats = np.bincount(form, values) / sizes[:-1]
        return means

    def auc(of_target: Floats, of_form: Floats) -> Floats:
        """The chance that a place of the target scores above a place of the form."""
        ordered, row = np.sort(of_target), form * (of_target.ndim > 1)
        if of_target.ndim > 1:  # complex numbers are ordered by row, then by score
            ordered, of_form = (
                (np.arange(forms)[:, None] + 1j * ordered).ravel(),
                row + 1j * of_form,
            )
        beaten = ordered.searchsorted(of_form) + ordered.searchsorted(of_form, "right")
        return 0.5 + mean(((2 * row + 1) * sizes[-1] - beaten) / sizes[-1]) / 2

    apart = auc(own_as_target - own_as_form, as_target - as_form)
    trust = np.sqrt(12 * sizes[:-1] * sizes[-1] / (sizes[:-1] + sizes[-1] + 1))
    return {
        "auc": apart,
        "auc_z": np.arcsinh((apart - 0.5) * trust),
        "target_auc": auc(own_as_target, as_target),
        "form_auc": auc(-own_as_form, -as_form),
        "form_as_target": mean(as_target),
        "form_as_itself": mean(as_form),
        "target_as_form": own_as_form.mean(axis=1),
        "target_as_itself": own_as_target.mean(),
        "form_others": np.log1p(mean(others[form, group[theirs]] * 1.0)),
        "target_others": np.log1p(others[forms, group[ours]].mean()),
    }


def _seen_elsewhere(slots: Ints, side: Ints, group: Ints) -> tuple[Ints, Ints, Ints]:
    """How often each slot's word is seen outside its place's group.

    That is around the target, around the place's own side and, for the target's places only,
    around each form in turn.
    """
    sides, width = int(side[-1]) + 1, slots.shape[1]
    ours = slice(int(np.argmax(side == side[-1])) * width, None)
    words, side, group = slots.ravel(), side.repeat(width), group.repeat(width)
    in_group = words * (group.max() + 1) + group
    order = (in_group * sides + side).argsort()

    def numbered(*keys: Ints) -> Ints:
        numbers = np.zeros(len(order), np.int64)
        numbers[changes(*(key[order] for key in keys))[1:]] = 1
        numbers[order] = numbers.cumsum()
        return numbers

    kind, cell, own_cell = numbered(words), numbered(in_group), numbered(in_group, side)
    everywhere = _per_side(side, kind, sides, kind.max() + 1)
    # Only the cells that the target has are counted for every side. The rest share column 0.
    columns = np.zeros(len(order), np.int64)
    columns[cell[ours]] = np.arange(len(cell[ours])) + 1
    column = columns[cell]
    here = _per_side(side, column, sides, len(cell[ours]) + 1)
    here[:, 0] = 0
    by_target = everywhere[-1][kind] - here[-1][column]
    by_own_side = everywhere[side, kind] - np.bincount(own_cell)[own_cell]
    by_each_form = everywhere[:-1].take(kind[ours], axis=1) - here[:-1].take(column[ours], axis=1)
    return (
        by_target.reshape(slots.shape),
        by_own_side.reshape(slots.shape),
        by_each_form.reshape(sides - 1, -1, width),
    )


def _per_side(side: Ints, columns: Ints, sides: int, size: int) -> Ints:
    return np.bincount(side * size + columns, minlength=sides * size).reshape(sides, size)
