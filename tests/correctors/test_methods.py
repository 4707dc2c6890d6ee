"""The parts of each paper, on its own examples where it has some."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pycrfsuite
import pytest

from sdr.cooccur.lsa import LatentSpace
from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit
from sdr.correctors.noisy_channel import NoisyChannel
from sdr.correctors.rescoring import Rescoring
from sdr.correctors.sounds import Sounds, syllables
from sdr.correctors.spelling import BigramIndex
from sdr.correctors.templates import pattern_of
from sdr.correctors.units import Syllables, Words
from sdr.correctors.widening import widened
from sdr.eval.correctors.fit_channel import fit_channel
from sdr.eval.correctors.fit_crf import _TRAINING, fit_detector
from sdr.eval.correctors.fit_gate import Trial, fit_gate
from sdr.eval.correctors.fit_phones import fit_phones
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair, folds
from sdr.eval.correctors.scores import Score, score
from sdr.eval.correctors.slot_labels import count_omissions, said_in_slots
from sdr.phonetics.confusions import PhonePosteriors, count_confusions
from sdr.phonetics.costs import articulatory_costs
from sdr.phonetics.phones import PHONES, encode
from sdr.transcripts.tokens import tokens_of

SHOWS = "watch episodes of your favorite {} and more\n"


@pytest.fixture
def pairs(heard):
    def make(*texts, format="text"):
        return [Pair(heard(text, format)[1][0], tuple(said.split())) for text, said in texts]

    return make


def test_candidates_are_the_eight_that_share_most_bigrams():
    words = tokens_of("haws saws hawk shows shawls shays shank maws sham sawn hews table")
    candidates = BigramIndex(words).candidates("shaws")
    assert len(candidates) == 8
    assert set(candidates[:5]) == {"haws", "saws", "shows", "shawls", "shays"}


@pytest.mark.parametrize(
    "counts", [None, SHOWS.format("shows"), "of your favorite shows 90\nof your favorite haws 1\n"]
)
def test_shaws_becomes_shows(sdr, counts):
    Path("counts").write_text(counts or "")
    Path("in.txt").write_text(SHOWS.format("shaws") + SHOWS.format("shows"))
    sdr("train", "ngram", *(["--counts", "counts"] if counts else []), "--out", "m")
    sdr("correct", "in.txt", "--model", "m", "--out", "out.txt")
    assert Path("out.txt").read_text() == SHOWS.format("shows") * 2


def test_an_unknown_word_that_recurs_is_taken_for_jargon(sdr):
    Path("in.txt").write_text(SHOWS.format("shaws") + "the shaws are new\n")
    sdr("train", "ngram", "--out", "m")
    assert "with 0 changes" in sdr("correct", "in.txt", "--model", "m", "--out", "out.txt").err


def test_posteriors_are_the_counts_of_query_repair_normalised():
    errors = [(encode("P ER S AH N"), encode("B AA S T AH N"))] * 50
    posteriors = PhonePosteriors.learn(errors)
    assert np.array_equal(posteriors.counts, count_confusions(errors, articulatory_costs()))
    table = posteriors.table
    assert table.shape == (40, 40)
    assert table.sum(axis=1) == pytest.approx(1)
    assert PHONES[table[PHONES.index("B")].argmax()] == "P"
    assert table[PHONES.index("T")].argmax() == len(PHONES)  # it is dropped


def test_the_lattice_finds_domain_words_also_across_words(pairs):
    known = pairs(
        ("who is the accountable boston", "who is the accountable person"),
        ("a new few chair", "a new future"),
        ("pack tree solutions", "factory solutions"),
        ("the bend for ten", "the band for tan"),
        ("a cute nature", "a cute nature"),
        ("a coot nate", "a cute nature"),
    )
    corrector = fit_phones(known * 5, Knowledge(Domain([("unit", "manufacturing")]), 3))
    (test,) = pairs(("the boston for men affecting solutions", ""))
    (edits,) = corrector.propose([test.heard])
    assert {(1, 2, ("person",)), (3, 5, ("manufacturing",))} <= {edit[:3] for edit in edits}
    assert not any(edit[:2] == (5, 6) for edit in edits)  # a domain word is not doubted


def test_syllables_take_the_longest_onset():
    assert syllables(Sounds()["extra"]) == ("EH-K", "S-T-R-AH")
    assert syllables(b"") == ()


def test_witten_bell_sets_aside_a_share_for_each_kind_seen():
    channel = NoisyChannel({(("a",), ("a",)): 6, (("a",), ("b",)): 2}, {}, lambda *_: 0.25)
    chances = [math.exp(-channel.cost(("a",), (heard,))) for heard in "abcd"]
    assert chances == pytest.approx([6.5 / 10, 2.5 / 10, 0.5 / 10, 0.5 / 10])


def test_syllables_carry_an_error_over_to_words_never_misheard(pairs):
    known = pairs(("go to bus tin", "go to boston"), ("go to washington", "go to washington")) * 5
    decoded = {
        kind: fit_channel(known, Knowledge(Domain(), 3), kind).decode(
            ("go", "to", "washing", "tin")
        )
        for kind in (Syllables, Words)
    }
    assert decoded[Syllables] == ("go", "to", "washington") != decoded[Words]


def test_fertility_joins_two_heard_words(pairs):
    known = pairs(("go to leave", "go toledo"), ("we want to leave", "we want to leave")) * 5
    corrector = fit_channel(known, Knowledge(Domain(), 3), Words)
    assert (("toledo",), ("to", "leave")) in corrector.channel.counts
    assert corrector.decode(("go", "to", "leave")) == ("go", "toledo")
    assert corrector.decode(known[1].said) == known[1].said


def test_a_template_recovers_a_member_that_no_reference_holds(pairs):
    domain = Domain([("city", city) for city in ("boston", "denver", "des moines", "tulsa")])
    known = pairs(*[("trains to lost on friday", "trains to boston on friday")] * 5)
    corrector = fit_channel(known, Knowledge(domain, 3))
    said = ("trains", "to", "des", "moines", "on", "monday")
    pattern, _ = pattern_of(said, corrector.templates.dictionary)
    assert pattern == ("trains", "to", "%city", "on", "@weekday")
    assert corrector.recover(("trains", "to", "demon", "on", "monday")) == said


def test_the_detector_gives_crfsuites_own_marginals(tmp_path):
    chance = random.Random(0)
    labels = [[chance.random() < bias for _ in range(5)] for bias in [0.1, 0.9] * 40]
    rows = [
        ([{"x": chance.gauss(y, 1), f"n{at}": 1.0} for at, y in enumerate(row)], row)
        for row in labels
    ]
    trainer = pycrfsuite.Trainer("lbfgs", _TRAINING, verbose=False)
    for features, row in rows:
        trainer.append(features, [*map(str, row)])
    trainer.train(str(tmp_path / "crf"))
    detector, features, earlier = fit_detector(rows), rows[0][0], 0.0
    scores = [*map(detector.score, features)]
    with pycrfsuite.Tagger().open(str(tmp_path / "crf")) as tagger:
        tagger.set(features)
        for at, later in enumerate(detector.from_later(scores)):
            ours = 1 / (1 + math.exp(-earlier - scores[at] - later))
            assert ours == pytest.approx(tagger.marginal("True", at), abs=1e-3)
            earlier = detector.onward(earlier + scores[at])


def test_rescoring_equals_a_sum_over_every_path(pairs):
    network = "u [ the 0.6 a 0.4 ] [ <eps> 0.7 low 0.3 ] [ fair 0.8 fare 0.2 ]"
    known = pairs((network, "the low fare"), (network, "a fair"), format="sausages")
    language, slots = Knowledge(Domain(), 3).language(known), known[0].heard.slots
    expected = [dict.fromkeys((entry.word for entry in slot.entries), 0.0) for slot in slots]
    for path in itertools.product(*(slot.entries for slot in slots)):
        words = tuple(entry.word for entry in path if entry.word)
        mass = math.prod(entry.posterior for entry in path)
        mass *= math.exp(0.5 * language.gain((), 0, 0, words) + len(words))
        for own, entry in zip(expected, path, strict=True):
            own[entry.word] += mass
    for found, own in zip(Rescoring(1, 0.5, 1).posteriors(slots, language), expected, strict=True):
        assert found == pytest.approx({w: m / sum(own.values()) for w, m in own.items()}, abs=1e-3)


def test_a_word_that_the_networks_keep_lacking_is_added(pairs):
    network = "u [ <eps> 0.6 the 0.4 ] [ grey 0.9 great 0.1 ] [ um 1 ]"
    known = pairs(
        (network, "the gray um"), (network, "gray um"), (network, "grey"), format="sausages"
    )
    labels = [*map(said_in_slots, known)]
    assert labels == [["the", "gray", "um"], ["", "gray", "um"], ["", "grey", ""]]
    omissions = count_omissions((p.heard, own) for p, own in zip(known, labels, strict=True))
    assert omissions == {"grey": {"gray": 2 / 3}}
    assert widened(known[0].heard, omissions).slots[1].entries[-1][:2] == (
        "gray",
        pytest.approx(0.6),
    )


def test_the_semantic_score_is_low_for_a_word_from_another_topic():
    space = LatentSpace.of([[0, 1, 2], [0, 1], [1, 2], [3, 4, 5], [3, 4], [4, 5]], 6, 2)
    assert space.semantic_score(3, [0, 1, 2]) < -0.3
    assert space.semantic_score(2, [0, 1, 3]) > 0


def test_the_gate_learns_which_edits_help_whatever_their_margin(pairs):
    (pair,) = pairs(("the fair is low", "the fare is low"))
    good, bad = Edit(1, 2, ("fare",), -1, {"good": 1}), Edit(3, 4, ("law",), 2, {"bad": 1})
    gate, written = fit_gate([Trial(pair, [good, bad])] * 30)
    assert gate.probability(bad) < gate.threshold < gate.probability(good)
    assert set(written) == {pair.said}


def test_folds_keep_conversations_whole(pairs):
    known = pairs(*((f"call{n // 7}_{n % 7} yes", "") for n in range(35)), format="kaldi")
    assert [(fold.start, fold.stop) for fold in folds(known, 3)] == [(0, 14), (14, 21), (21, 35)]


def test_errors_terms_fixed_and_broken_are_counted():
    text = "go to des moines now", "go to the mine now", "so to des moines now"
    counts = score([[tuple(each.split()) for each in text]], Domain([("city", "des moines")]))
    assert counts == Score(5, 2, 1, 1, 1, 0, fixed=2, broken=1)
    assert counts.cut == 0.5
