"""The linker's quick ways, held to the obvious ones."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr import Archive, kernels
from sdr.eval.fitting.examples import Examples
from sdr.eval.fitting.forest import as_arrays, boosted
from sdr.helpers.arrays import numbered
from sdr.kernels import plain
from sdr.known.sources import knowledge_of
from sdr.linking.links import Links
from sdr.linking.model import bundled_linker
from sdr.linking.pool import Pool
from sdr.linking.rivalry import rivalry, with_one_spelling
from sdr.linking.skeletons import SkeletonIndex, skeletons
from sdr.phonetics import alignment
from sdr.phonetics.alignment import Batch, align, pair_costs
from sdr.phonetics.costs import letters_of, letters_of_each

both = pytest.mark.parametrize("loops", [plain, kernels.loops], ids=["plain", "compiled"])
SOUNDS = st.lists(st.lists(st.integers(0, 38), max_size=7).map(bytes), min_size=1, max_size=5)
CLASSES = st.lists(st.lists(st.integers(1, 3), max_size=7).map(bytes), min_size=1, max_size=6)


@both
@given(SOUNDS, SOUNDS)
def test_pairs_cost_what_their_alignment_does(loops, said, heard):
    costs, pairs = bundled_linker().channel.phone_costs, np.indices((len(said), len(heard)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(alignment, "loops", loops)
        found = pair_costs(Batch.of(said), Batch.of(heard), (*pairs.reshape(2, -1),), costs)
    assert found == pytest.approx([align(a, b, costs).cost for a in said for b in heard], abs=1e-3)


@given(CLASSES, CLASSES, st.integers(0, 2))
def test_skeletons_match_if_a_few_drops_leave_the_same(known, asked, drops):
    def left(text, most):
        runs = [c for at, c in enumerate(text) if text[at - 1 : at] != text[at : at + 1] or not at]
        sizes = range(max(len(runs) - most, min(len(runs), 2)), len(runs) + 1)
        return {each for size in sizes for each in combinations(runs, size)}

    def packed(texts):
        return skeletons(Batch.of(texts), np.arange(4))

    index = SkeletonIndex(packed(known), np.full(len(known), drops))
    found = set(zip(*index.matches(packed(asked), np.ones(len(asked), int)), strict=True))
    pairs = np.ndindex(len(asked), len(known))
    assert found <= {(a, k) for a, k in pairs if left(asked[a], 1) & left(known[k], 2)}
    pairs = np.ndindex(len(asked), len(known))
    assert found >= {(a, k) for a, k in pairs if left(asked[a], 1) & left(known[k], min(drops, 1))}


@given(st.lists(st.text("abz' é", max_size=5), max_size=4))
def test_many_spellings_at_once(texts):
    assert letters_of_each(texts) == [*map(letters_of, texts)]


@both
def test_the_trees_give_what_lightgbm_does(loops):
    a, b = np.random.default_rng(0).normal(size=(2, 600))
    examples = Examples.of({"a": a, "b": b}, 1.0 * (a * b > 0))
    booster, found = boosted(examples, 20), np.empty(600, np.float32)
    loops.sum_trees(examples.table, *vars(as_arrays(booster)).values(), found)
    assert found == pytest.approx(booster.predict(examples.table, raw_score=True), abs=1e-4)
    assert found.std() > 0.1


def test_a_recording_is_linked_alike_whatever_is_read_with_it(bulletins):
    pool, linker = Pool(knowledge_of(Archive(bulletins.path)._snapshot())), bundled_linker()

    def links(*parts):
        return {
            (start, end, each.texts[name]): odds
            for each in (linker.read(pool, np.array(part)) for part in parts)
            for start, end, name, odds in zip(
                each.starts, each.ends, each.names, each.said, strict=True
            )
        }

    whole = links(range(12))
    assert len(whole) > 50
    assert links([0], range(1, 5), range(5, 12)) == pytest.approx(whole, abs=1e-3)


@given(st.lists(st.tuples(*[st.sampled_from([0, 1, 7, 2**40])] * 4), max_size=20))
def test_rows_are_numbered_in_order_however_large_their_values(rows):
    distinct = sorted(set(rows))
    columns = np.array(rows, np.int64).reshape(-1, 4).T
    assert numbered(*columns).tolist() == [distinct.index(row) for row in rows]


def links_of(texts, *claims):
    """Each claim is a position, a name, a form and its log odds."""
    starts, names, forms, odds = np.array(claims).T
    said, none = 1.0 * odds, 0.0 * odds
    return Links(
        texts, starts, starts + 1, names, forms, said, said, none == 0, *[none] * 3, none > 0
    )


@pytest.mark.parametrize(
    ("likeliest", "usual", "written"),
    [("varnesky", "varneski", "varneski"), ("varneskaya", "varnesky", "varneskaya")],
)
def test_the_archives_own_spelling_is_taken_unless_the_ending_differs(
    archive_of, likeliest, usual, written
):
    corpus = archive_of({"a.txt": f"{usual} spoke. " * 5})._snapshot().corpus
    links = links_of([likeliest, usual, "varnesk"], (20, 0, 2, 2), (20, 1, 2, 1))
    assert links.texts[with_one_spelling(links, corpus).said.argmax()] == written


def test_a_claim_meets_the_odds_of_its_opposite():
    links = links_of(["carl", "karl", "call"], (20, 0, 1, 2), (40, 1, 0, -1), (60, 0, 2, 1))
    opposed = rivalry(links, np.arange(3))["the_other_way"]
    assert opposed[:2].tolist() == [-1, 2] and opposed[2] < -5
