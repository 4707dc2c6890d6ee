"""The compiled kernels against the plain ones, and both against the obvious way."""

import shutil
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr import Archive, kernels
from sdr.helpers.arrays import smallest
from sdr.kernels import plain

needs_compiled = pytest.mark.skipif(not kernels.is_compiled(), reason="the kernels are not built")
both = pytest.mark.parametrize(
    "loops", [plain, pytest.param(kernels.loops, marks=needs_compiled)], ids=["plain", "compiled"]
)
KINDS = st.sampled_from(["u1", "u2", "u4", "i4", "i8"])
PARTS = st.lists(
    st.builds(np.array, st.lists(st.integers(0, 255), max_size=9, unique=True).map(sorted), KINDS),
    max_size=4,
)


@pytest.mark.skipif(not shutil.which("gcc"), reason="there is no C compiler")
def test_the_install_built_the_kernels():
    assert kernels.is_compiled()


@needs_compiled
def test_a_build_that_lacks_a_kernel_is_not_used(monkeypatch):
    monkeypatch.delattr(kernels.loops, "rank")
    assert kernels._quickest() is plain


@both
@given(PARTS, st.randoms(use_true_random=False))
def test_take_reads_the_parts_as_one(loops, parts, chance):
    whole = np.concatenate([np.zeros(0, int), *parts])
    owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts]).astype(int)
    positions = np.array(chance.sample(range(len(whole)), len(whole)), np.int64)
    maps = loops.join([np.arange(256) + 1000 * number for number in range(len(parts))])
    out = np.empty_like(positions)
    loops.take(loops.join(parts), None, positions, out)
    assert out.tolist() == whole[positions].tolist()
    loops.take(loops.join(parts), maps, positions, out)
    assert out.tolist() == (whole + 1000 * owners)[positions].tolist()


@both
@given(PARTS)
def test_locate_finds_just_what_is_there(loops, parts):
    first = 0
    for part in parts:
        asked = np.array([(first, first + len(part), value) for value in range(256)]).T.copy()
        out, places = np.empty(256, np.int64), {int(v): first + n for n, v in enumerate(part)}
        loops.locate(loops.join(parts), asked, out, True)
        assert out.tolist() == [places.get(value, -1) for value in range(256)]
        loops.locate(loops.join(parts), asked, out, False)
        assert out.tolist() == [*accumulate((places.get(value, -1) for value in range(256)), max)]
        first += len(part)


@both
@given(st.lists(st.integers(-9, 9)).map(sorted), st.lists(st.integers(-10, 10), max_size=20))
def test_rank_counts_what_is_no_greater(loops, ordered, values):
    out = np.empty(len(values), np.int64)
    loops.rank(np.array(ordered, np.int64), np.array(values, np.int64), out)
    assert out.tolist() == [sum(each <= value for each in ordered) for value in values]


@both
@given(st.integers(0, 999), st.integers(1, 3), st.sampled_from([4, 20, 32]))
def test_sum_around_adds_up_both_sides_to_the_last_bit(loops, seed, count, reach):
    chance = np.random.default_rng(seed)
    parts = [chance.integers(0, 30, 80).astype("i4") for _ in range(count)]
    maps, weights = [chance.permutation(30).astype("i4") for _ in parts], chance.normal(size=30)
    whole = weights[np.concatenate([own[part] for own, part in zip(maps, parts, strict=True)])]
    starts = 80 * chance.integers(0, len(parts), 25) + chance.integers(reach, 78 - reach, 25)
    ends, out, twin = starts + chance.integers(1, 4, 25), np.empty(25), np.empty(25)
    loops.sum_around(loops.join(parts), loops.join(maps), weights, starts, ends, reach, out)
    plain.sum_around(plain.join(parts), plain.join(maps), weights, starts, ends, reach, twin)
    sides = zip(starts, ends, strict=True)
    assert np.allclose(
        out, [whole[a - reach : a].sum() + whole[b : b + reach].sum() for a, b in sides]
    )
    assert out.tolist() == twin.tolist()


@both
@pytest.mark.parametrize(("start", "word", "meant"), [(3, 0, 0), (5, 0, 0), (4, 1, 0), (4, 0, 1)])
def test_a_window_that_leads_outside_is_an_error(loops, start, word, meant):
    text, ids = loops.join([np.full(9, word, "i4")]), loops.join([np.array([meant], "i4")])
    with pytest.raises(IndexError):
        loops.sum_around(
            text, ids, np.ones(1), np.array([start]), np.array([start + 1]), 4, np.empty(1)
        )


@both
@pytest.mark.parametrize("position", [-1, 3, 2**62, -(2**63)])
def test_a_position_outside_is_an_error(loops, position):
    with pytest.raises(IndexError):
        loops.take(loops.join([np.arange(3)]), None, np.array([position]), np.empty(1, np.int64))


@both
@pytest.mark.parametrize(
    ("node", "end", "owner"), [(1 << 8, 1, 0), (200, 1, 0), (0, 2, 0), (0, 1, 1)]
)
def test_a_tree_that_leads_outside_is_an_error(loops, node, end, owner):
    def walk(node, end, owner):
        trees = np.array([node], "i4"), np.array([[end], [owner]], "i4"), np.array([[0, 0], [1, 1]])
        totals, (column, *_) = np.full((2, 1), 9, "f4"), (ahead := np.zeros((2, 4), "f4"))
        loops.walk(np.ones((3, 2, 4), "f4"), column, column, ahead, trees, totals, ahead[:0])
        return totals.tolist()

    assert walk(0, 1, 0) == [[1], [1]]
    with pytest.raises(IndexError):
        walk(node, end, owner)


@pytest.fixture(scope="module")
def in_shards(example, tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("shards") / "archive.sdr")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sdr.index.writing.writer.SHARD_WORDS", 1500)
        archive.add(example / "heard")
    assert len(archive._snapshot().corpus.shards) > 1
    return archive


@needs_compiled
@given(st.lists(st.text("aeioubdgkmnrst", min_size=2, max_size=9), min_size=1, max_size=2))
def test_a_search_is_the_same_without_the_compiled_kernels(in_shards, words):
    def hits(archive):
        return archive.search(" ".join(words), literal=True, threshold=0).hits

    fast = hits(in_shards)
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in vars(kernels.loops) if not name.startswith("_")]:
            patch.setattr(kernels.loops, name, getattr(plain, name))
        patch.setattr("sdr.index.corpus.sound_search._MANY_WORDS", 0)  # and on a second thread
        assert hits(Archive(in_shards.path)) == fast


@given(st.lists(st.integers(0, 30), max_size=300), st.integers(1, 12))
def test_smallest_is_the_start_of_a_stable_sort(values, count):
    values = np.array(values, float)
    assert smallest(values, count).tolist() == values.argsort(kind="stable")[:count].tolist()
