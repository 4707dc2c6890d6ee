"""Edits of tokens become text that keeps capitals and punctuation."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sdr.correctors.domain import Domain
from sdr.correctors.edits import Edit, edited
from sdr.correctors.gate import winners
from sdr.correctors.outputs import corrected
from sdr.correctors.wording import checked_spellings, extent, letter_case, rewordings, speller
from sdr.eval.correctors.training import usual_spellings
from sdr.transcripts.tokens import tokens_of


def written(heard, text, *changes):
    transcript, (utterance,) = heard(text)
    edits = [Edit(start, end, tokens_of(new), 0, {}) for start, end, new in changes]
    scored = winners(((edit, 1) for edit in edits if extent(edit, utterance)), 0)
    spelled = speller({"zurich": "Zürich"}, {"a", "the", "we"}, letter_case([utterance]))
    found = {"talk": list(rewordings(utterance, scored, spelled))}
    new = " ".join(corrected(transcript, found).words)
    assert tokens_of(new) == edited(utterance.tokens, [edit for edit, _ in scored])
    return new


@pytest.mark.parametrize(
    ("text", "changes", "expected"),
    [
        ('To "sure rick," then', [(1, 3, "zurich")], 'To "Zürich," then'),
        ("to sure rick", [(1, 3, "zurich")], "to zürich"),
        ("TO SURE RICK", [(1, 3, "zurich")], "TO ZÜRICH"),
        ("Ask Munro now", [(1, 2, "monro")], "Ask Monro now"),
        ("Buy I ticket", [(1, 2, "a")], "Buy a ticket"),
        ("So a think", [(1, 2, "i")], "So I think"),
        ("Go. Wee left", [(1, 2, "we")], "Go. We left"),
        ("Uh, we left", [(0, 1, "")], "We left"),
        ("We left, uh. Then", [(2, 3, "")], "We left. Then"),
        ("We uh left", [(1, 2, "")], "We left"),
        ("Train left", [(0, 0, "the")], "The Train left"),
        ("We left", [(0, 0, "then")], "Then we left"),
        ("Take train.", [(1, 1, "the"), (2, 2, "home")], "Take the train home."),
        ("Pay $3.50 now", [(1, 2, "free")], "Pay $3.50 now"),
        ("Not sure. Rick left", [(1, 3, "zurich")], "Not sure. Rick left"),
    ],
)
def test_wording(heard, text, changes, expected):
    assert written(heard, text, *changes) == expected


WORDS = st.sampled_from(["we", "We", "I", "left.", "uh,", "(so)", "R&D", "it's", "U.S.", "café"])
CHANGES = st.tuples(st.integers(0, 6), st.integers(0, 2), st.sampled_from(["", "a", "the zurich"]))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(WORDS, min_size=1, max_size=6), st.lists(CHANGES, max_size=4))
def test_the_text_reads_as_the_edits_say_and_keeps_its_sentences(heard, words, changes):
    text = " ".join(words)
    size = len(tokens_of(text))
    fitting = [(at, at + n, new) for at, n, new in changes if at + n <= size and (n or new)]
    assert written(heard, text, *fitting).count(".") == text.count(".")


def test_spellings_come_from_inside_sentences_and_from_the_dictionary(heard):
    reference, _ = heard("Then we saw Zürich. Then the food, and the food again.")
    domain = Domain([("shop", "Whole Food Store"), ("firm", "eBay")])
    spellings = usual_spellings([reference], domain)
    assert spellings == {"zurich": "Zürich", "whole": "Whole", "store": "Store", "ebay": "eBay"}
    assert checked_spellings(["two words", "Line\nbreak", "R&D", "End."]) == {}
