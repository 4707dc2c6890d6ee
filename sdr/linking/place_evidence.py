"""Evidence about a name at one place: its full name, its company, and its recording."""

import numpy as np

from sdr.helpers.arrays import Flags, Floats, Ints, end_to_end, expand, greatest, means, numbered
from sdr.helpers.packed_texts import texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.shard import Shape
from sdr.known.knowledge import OWN_TEXT
from sdr.known.table import PARTNERS
from sdr.language import english
from sdr.linking.claims import Claims
from sdr.linking.company_evidence import company_evidence
from sdr.linking.mentions import are_wordlike
from sdr.linking.phrases import Phrases
from sdr.phonetics.alignment import pair_costs
from sdr.phonetics.costs import articulatory_costs
from sdr.repair.neural_net import Features

_BLOCK = 1024  # positions
_ALIKE = 0.6  # from which a neighbour is taken for the rest of the full name
_NAME_SHARE = 0.9  # of capitals in written text, which an office falls short of
_FAR = 30_000
_ROWS_AT_ONCE = 30_000
_POOLED = "full_name", "like_full_name", "heard_full_name", "company", "heard_company", "capital"


class Sightings:
    """Where words stand, among some positions."""

    def __init__(self, corpus: Corpus, positions: Ints) -> None:
        self._width = int(corpus.offsets[-1])
        self._keys = np.append(np.sort(corpus.tokens(positions) * self._width + positions), 2**62)

    @classmethod
    def of(cls, claims: Claims) -> "Sightings":
        """Of the claims' own names and forms, in their recordings."""
        corpus, sides = claims.known.corpus, (claims.names, claims.forms)
        words = np.unique(end_to_end(ids[p.key] for p in sides for ids in (p.ids, p.possessives)))
        low, high = corpus.word_ranges(words[words > 0])
        shards = np.arange(len(low)).repeat(low.shape[1])
        positions = corpus.suffix_ranges(shards, low.ravel(), high.ravel())
        # A frequent name stands at many places, and putting them all in order is slow.
        starts = corpus.recording_starts[recordings := np.unique(claims.recordings)]
        ends = starts + corpus.recording_sizes[recordings]
        is_wanted = np.zeros(int(corpus.offsets[-1]) // _BLOCK + 2, bool)
        is_wanted[expand(starts // _BLOCK, ends // _BLOCK + 1)[0]] = True
        return cls(corpus, positions[is_wanted[positions // _BLOCK]])

    def within(self, words: Ints, starts: Ints, ends: Ints) -> Ints:
        low, high = (self._keys.searchsorted(words * self._width + at) for at in (starts, ends))
        return np.where(words > 0, high - low, 0)


def place_evidence(claims: Claims, sightings: Sightings) -> Features:
    about = _full_names(claims) | _at_home(claims) | _at_the_time(claims) | _as_written(claims)
    about |= _in_recording(claims, sightings)
    parts = np.array_split(np.arange(len(claims.name)), len(claims.name) // _ROWS_AT_ONCE + 1)
    companies = [company_evidence(claims.pick(rows)) for rows in parts]
    about |= {key: np.concatenate([each[key] for each in companies]) for key in companies[0]}
    about["company_gain"] = about["company"] - about["heard_company"]
    # One full mention speaks for every short one in its recording, and for no namesake.
    about["is_namesake"] = _are_namesakes(claims, about)
    group = numbered(claims.recordings, claims.form, claims.name, about["is_namesake"])
    for key in _POOLED:
        about[f"best_{key}"] = greatest(group, about[key])[group]
    for key in "company", "heard_company", "archive_company", "stranger_beside", "famous_around":
        about[f"mean_{key}"] = means(group, about[key])[group]
    return {key: values.astype(np.float32) for key, values in about.items()}


def _are_namesakes(claims: Claims, about: Features) -> Flags:
    """Another name stands where the recording's other mentions complete the claimed one."""
    corpus, places = claims.known.corpus, claims.places
    group = numbered(claims.recordings, claims.form, claims.name)
    is_namesake = np.zeros(len(group), bool)
    for side, beside, gap in (
        ("left", places.starts - 1, places.starts - 1),
        ("right", places.ends, places.ends - 1),
    ):
        is_partner = (about[f"{side}_joins"] > 0) | (about[f"{side}_likeness"] >= _ALIKE)
        is_other = (np.bincount(group, is_partner)[group] > 0) & ~is_partner
        # A capital that opens a sentence counts too, since written text is asked as well.
        is_named = (about[f"{side}_is_named"] > 0) | (corpus.shapes(beside) & Shape.CAPITAL > 0)
        rows = np.flatnonzero(
            is_other & is_named & (corpus.shapes(gap) & Shape.BEFORE_PUNCTUATION == 0)
        )
        words = corpus.tokens(beside[rows])
        is_name = claims.known.name_shares(words, unknown=1) > _NAME_SHARE
        is_name &= (corpus.english[words] < english.COMMON) & are_wordlike(corpus, words)
        owns = [text.endswith("'s") for text in texts_at(corpus.vocabulary, words)]
        is_namesake[rows] |= is_name & ~(np.array(owns, bool) & (side == "left"))
    is_namesake &= about["full_name"] == 0
    return is_namesake


def _full_names(claims: Claims) -> Features:
    """Whether each neighbour completes the name, or rather the heard form, in written text."""
    corpus, places, about = claims.known.corpus, claims.places, Features()
    for side, label, beside, gap in (
        (0, "left", places.starts - 1, places.starts - 1),
        (1, "right", places.ends, places.ends - 1),
    ):
        words, shapes = corpus.tokens(beside), corpus.shapes(beside)
        is_open = corpus.shapes(gap) & Shape.BEFORE_PUNCTUATION == 0
        words = words * is_open
        own = _beside(claims, claims.names, claims.name, words, side)
        heard = _beside(claims, claims.forms, claims.form, words, side)
        tells = shapes & Shape.CASE_TELLS > 0
        is_named = np.where(tells, shapes & Shape.CAPITAL > 0, corpus.capital_share[words] > 0.5)
        written = sum(
            (source.table.counts[source.ids(words)].astype(int) for _, source in claims.known),
            0 * words,
        )
        about |= {f"{label}_{key}": values for key, values in own.items()}
        about |= {f"{label}_heard_{key}": values for key, values in heard.items()}
        about |= {
            f"{label}_is_named": is_named & (words > 0),
            f"{label}_english": np.where(words > 0, corpus.english[words], -3),
            f"{label}_written": np.log1p(written) * is_named,
            f"{label}_likeness": _like_a_partner(claims, words, side),
        }
    stranger = [
        about[f"{s}_is_named"] * (about[f"{s}_likeness"] < _ALIKE) for s in ("left", "right")
    ]
    return about | {
        "full_name": np.maximum(about["left_joins"], about["right_joins"]),
        "heard_full_name": np.maximum(about["left_heard_joins"], about["right_heard_joins"]),
        "like_full_name": np.maximum(about["left_likeness"], about["right_likeness"]),
        "stranger_beside": np.maximum(*stranger),
    }


def _beside(claims: Claims, phrases: Phrases, rows: Ints, words: Ints, side: int) -> Features:
    edge = (phrases.last if side else phrases.first)[rows]
    order = slice(None, None, 1 if side else -1)
    pairs, joins, partnered, uses = np.zeros((4, len(rows)))
    for origin, source in claims.known:
        table, own = source.table, phrases.table_ids[origin][edge]
        together, joined = table.pairs(*(own, source.ids(words))[order])
        pairs, joins, uses = pairs + together, joins + joined, uses + table.counts[own]
        usual = table.partners[table.names_only(own), side, 0].astype(np.int64)
        partnered += table.pairs(*(own, usual)[order])[1]
    own = phrases.ids[edge]
    in_archive = claims.known.corpus.pair_counts(*(own, words)[order]) * (words > 0)
    return {
        "pairs": np.log1p(pairs),
        "joins": np.where(joins > 0, 1 + np.log(np.maximum(joins, 1)) / 2, 0),
        "share": np.sqrt(pairs / (uses + 1)),
        "usual_partner": partnered / (uses + 0.5),
        "in_archive": np.log1p(in_archive),
        "archive_share": np.sqrt(np.minimum(in_archive / (phrases.counts[edge] + 1), 1)),
    }


def _like_a_partner(claims: Claims, words: Ints, side: int) -> Floats:
    """The rest of a full name may be misheard too. 1 if the neighbour sounds just like it."""
    names, best = claims.names, np.zeros(len(words))
    edge = (names.last if side else names.first)[claims.name]
    heard = claims.known.corpus.sounds.in_rows(words, np.arange(len(words) + 1))
    for origin, source in claims.known:
        partners = source.table.partners[
            source.table.names_only(names.table_ids[origin][edge]), side
        ]
        for rank in range(PARTNERS):
            rows = np.flatnonzero((partners[:, rank] > 0) & (words > 0))
            own = partners[rows, rank].astype(np.int64)
            costs = pair_costs(source.sounds, heard, (own, rows), articulatory_costs())
            sizes = source.sounds.strings[1, own] - source.sounds.strings[0, own]
            best[rows] = np.maximum(best[rows], 1 - (2 * costs + 0.3) / (sizes + 0.3))
    return best


def _at_home(claims: Claims) -> Features:
    """Whether the recording's own record, papers or file name hold the name, or the heard form."""
    about = Features()
    for origin in OWN_TEXT:
        counts, size = np.zeros((2, len(claims.name))), np.zeros(len(claims.name))
        if source := claims.known.sources.get(origin):
            table, homes = source.table, source.homes[claims.recordings]
            size = np.diff(table.home_bounds.astype(int))[homes]
            for own, phrases, rows in zip(
                counts, (claims.names, claims.forms), (claims.name, claims.form), strict=True
            ):
                ids = phrases.table_ids[origin]
                own += np.minimum(
                    *(table.at_home(homes, ids[e[rows]]) for e in (phrases.first, phrases.last))
                )
        about[f"name_in_{origin}"], about[f"heard_in_{origin}"] = np.log1p(3 * counts)
        about[f"{origin}_size"] = np.log1p(size) * (origin != "titles")
    for who in "name", "heard":
        about[f"{who}_at_home"] = np.any([about[f"{who}_in_{o}"] for o in OWN_TEXT], axis=0)
    del about["titles_size"], about["heard_in_titles"]
    return about


def _at_the_time(claims: Claims) -> Features:
    """How often the news of the recording's own months has the name, and the heard form."""
    months, about = claims.known.months(claims.recordings), Features()
    world = claims.known.sources.get("world")
    years = world.table.year_sizes if world else np.zeros(1)
    is_dated = np.append(years, 0)[np.minimum(months // 12, len(years))] > 0
    for who, phrases, rows in (
        ("name", claims.names, claims.name),
        ("heard", claims.forms, claims.form),
    ):
        for label, before, after in ("month", 0, 0), ("season", 2, 1), ("year", 12, 6):
            counts = np.zeros(len(rows))
            if world and is_dated.any():
                ids = phrases.table_ids["world"][phrases.key[rows]]
                counts += world.table.between(ids, months - before, months + after)
            about[f"{who}_that_{label}"] = np.where(is_dated, np.log(counts + 0.3), 0)
    return about | {"is_dated": is_dated}


def _as_written(claims: Claims) -> Features:
    corpus, places = claims.known.corpus, claims.places
    first, last, after = map(corpus.shapes, (places.starts, places.ends - 1, places.ends))

    def capital(shape: Ints) -> Floats:
        return np.where(shape & Shape.CASE_TELLS, 2.0 * (shape & Shape.CAPITAL > 0) - 1, 0)

    confidence = corpus.confidences(places.positions()).min(axis=1, initial=1)
    return {
        "capital": np.maximum(capital(first), capital(last)),
        "least_capital": np.minimum(capital(first), capital(last)),
        "acronym": (first | last) & Shape.ACRONYM > 0,
        "cuts_a_word": (first & after & Shape.OPENS_WORD == 0) & (corpus.tokens(places.ends) > 0),
        "doubt": np.nan_to_num(1 - confidence),
    }


def _in_recording(claims: Claims, sightings: Sightings) -> Features:
    corpus, places, about = claims.known.corpus, claims.places, Features()
    starts = corpus.recording_starts[claims.recordings]
    ends = starts + corpus.recording_sizes[claims.recordings]
    for who, phrases, rows in (
        ("name", claims.names, claims.name),
        ("heard", claims.forms, claims.form),
    ):
        key = phrases.key[rows]
        for label, reach in ("recording", _FAR), ("story", 300), ("sentence", 12):
            low, high = (
                np.maximum(places.starts - reach, starts),
                np.minimum(places.ends + reach, ends),
            )
            counts = sum(
                sightings.within(of[key], low, high) for of in (phrases.ids, phrases.possessives)
            )
            about[f"{who}_in_{label}"] = np.log1p(counts)
    return about
