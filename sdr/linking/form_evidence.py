"""Evidence about a name and a heard form that holds wherever the form stands."""

from collections.abc import Callable

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel, JaroWinkler, Levenshtein, Postfix, Prefix

from sdr.helpers.arrays import Floats, Ints
from sdr.known.knowledge import GIVEN, OWN_TEXT
from sdr.language import english
from sdr.linking.phrases import Phrases
from sdr.phonetics.alignment import Batch, pair_costs
from sdr.phonetics.costs import articulatory_costs
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features


def form_evidence(
    names: Phrases,
    forms: Phrases,
    name: Ints,
    form: Ints,
    channel: Channel,
    standings: tuple[Features, Features],
) -> Features:
    """Per pair of a name and a form. `standings` are those of all names and of all forms."""
    about = {f"name_{key}": values[name] for key, values in standings[0].items()}
    about |= {f"heard_{key}": values[form] for key, values in standings[1].items()}
    about |= _sound(names, forms, (name, form), channel) | _spelling(names, forms, name, form)
    about["written_ratio"] = about["name_written"] - about["heard_written"]
    about["archive_ratio"] = about["name_in_archive"] - about["heard_in_archive"]
    about["known_variant"] = about["same_but_for_y"] * np.maximum(about["heard_written"], 0)
    about["archive_size"] = np.full(len(name), np.log(np.clip(names.known.corpus.size, 1e3, 5e6)))
    return {key: values.astype(np.float32) for key, values in about.items()}


def standing(phrases: Phrases) -> Features:
    """How well written text, English and the archive know each phrase."""
    known, key = phrases.known, phrases.key
    written, timely, own, given, words, lower = np.zeros((6, len(phrases)))
    for origin, source in known:
        counts, ids = phrases.written(origin), phrases.table_ids[origin][key]
        written += counts
        own += counts * (origin in OWN_TEXT)
        given += counts * (origin in GIVEN)
        timely += source.timely_counts(ids) * counts / np.maximum(source.table.counts[ids], 1)
        words += source.table.counts[ids]
        lower += source.table.lower_counts[ids]
    return {
        "words": phrases.sizes,
        "phones": np.log(np.diff(phrases.phones.strings[:2], axis=0)[0] + 1),
        "written": np.log(written + 0.3),
        "is_written": written > 0,
        "timely": np.log(timely + 0.1),
        "in_own_text": np.log1p(own),
        "is_given": given > 0,
        "key_written": np.log1p(words),
        "lower_share": (lower + 0.05) / (words + 0.5),
        "english": phrases.english[key],
        "is_english": phrases.english[key] > english.UNKNOWN,
        "commonest_english": phrases.most(phrases.english),
        "in_dictionary": phrases.least(known.corpus.in_dictionary[phrases.ids]),
        "in_archive": np.log(phrases.archive_counts + 0.3),
        "is_in_archive": phrases.archive_counts > 0,
        "key_in_archive": np.log1p(phrases.counts[key]),
        "capitals": known.corpus.capital_share[phrases.ids[key]],
    }


def _sound(names: Phrases, forms: Phrases, pairs: tuple[Ints, Ints], channel: Channel) -> Features:
    name, form = pairs
    phones, heard = (_sizes(each.phones)[rows] for each, rows in ((names, name), (forms, form)))
    letters = _sizes(names.letters)[name]
    cost = pair_costs(names.phones, forms.phones, pairs, channel.phone_costs)
    spelled = pair_costs(names.letters, forms.letters, pairs, channel.letter_costs)
    consonants = names.consonants, forms.consonants
    articulatory = pair_costs(names.phones, forms.phones, pairs, articulatory_costs())
    return {
        "cost": np.sqrt(cost),
        "cost_per_phone": cost / np.maximum(phones, 1),
        "letter_cost": np.sqrt(spelled),
        "cost_per_letter": spelled / np.maximum(letters, 1),
        "lesser_cost": np.sqrt(np.minimum(cost, spelled)),
        "likeness": np.arcsinh(phones + letters - (cost + spelled) / 2),
        "articulatory": articulatory / np.maximum(phones, 1),
        "consonant_cost": np.sqrt(pair_costs(*consonants, pairs, channel.phone_costs)),
        "extra_phones": heard - phones,
        "extra_syllables": heard
        - _sizes(consonants[1])[form]
        - phones
        + _sizes(consonants[0])[name],
    }


def _spelling(names: Phrases, forms: Phrases, name: Ints, form: Ints) -> Features:
    wanted = [*map(names.texts.__getitem__, name.tolist())]
    written = [*map(forms.texts.__getitem__, form.tolist())]

    def compare(scorer: Callable[..., float]) -> Floats:
        values: Floats = process.cpdist(wanted, written, scorer=scorer, dtype=np.float32)
        return values

    own, heard = names.lengths, forms.lengths
    prefix, postfix = compare(Prefix.similarity), compare(Postfix.similarity)
    edits = compare(Levenshtein.distance)
    is_built_on = (prefix >= np.minimum(own[name], heard[form])) & (edits > 0)
    but_for_y, but_for_doubles, but_for_vowels = (
        ours[name] == theirs[form]
        for ours, theirs in zip(names.romanised, forms.romanised, strict=True)
    )
    firsts, lasts = (
        np.where(names.ids[ours[name]] > 0, names.ids[ours[name]], -1) == forms.ids[theirs[form]]
        for ours, theirs in ((names.first, forms.first), (names.last, forms.last))
    )
    return {
        "letter_edits": np.sqrt(edits),
        "same_letters": edits == 0,
        "shared_letters": compare(Indel.normalized_similarity),
        "jaro_winkler": compare(JaroWinkler.similarity),
        "same_first_letters": np.sqrt(prefix),
        "same_last_letters": np.sqrt(postfix),
        "extra_letters": heard[form] - own[name],
        "name_is_longer_form": is_built_on & (own[name] > heard[form]),
        "heard_is_longer_form": is_built_on & (own[name] < heard[form]),
        "extra_s": 1 * forms.ends_in_s[form] - names.ends_in_s[name],
        "shares_a_word": firsts | lasts,
        "same_but_for_y": but_for_y,
        "same_but_for_doubles": but_for_doubles,
        "same_but_for_vowels": but_for_vowels,
    }


def _sizes(batch: Batch) -> Ints:
    sizes: Ints = batch.strings[1] - batch.strings[0]
    return sizes
