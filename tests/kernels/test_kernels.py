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
        for name in "join", "take", "locate", "advance", "walk", "continuations":
            patch.setattr(kernels.loops, name, getattr(plain, name))
        patch.setattr("sdr.index.corpus.sound_search._MANY_WORDS", 0)  # and on a second thread
        assert hits(Archive(in_shards.path)) == fast


@given(st.lists(st.integers(0, 30), max_size=300), st.integers(1, 12))
def test_smallest_is_the_start_of_a_stable_sort(values, count):
    values = np.array(values, float)
    assert smallest(values, count).tolist() == values.argsort(kind="stable")[:count].tolist()
