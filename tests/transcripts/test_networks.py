import json
from pathlib import Path

import pytest

from sdr.transcripts.alternatives import Alternatives, Slot
from sdr.transcripts.sources import Source
from sdr.transcripts.writing import Replacement, rewrite_source


@pytest.mark.parametrize("name", ["network.mesh", "network.sau"])
def test_slots_stand_at_or_before_their_source_word(name, samples, read):
    alternatives = read(samples[name]).alternatives
    assert [slot.word for slot in alternatives.slots] == [0, 0, 1, 2, 3, 3, 4, 5, 6]
    assert alternatives.slots[3:5] == (
        Slot(2, True, (("Khartoum", 0.5), ("cartoon", 0.4), ("", 0.1))),
        Slot(3, False, (("", 0.8), ("have", 0.2))),
    )
    assert Alternatives.from_json(json.loads(json.dumps(alternatives.to_json()))) == alternatives


def test_other_formats_have_no_alternatives(samples, read):
    assert read(samples["words.ctm"]).alternatives is None


def test_posteriors_are_shares_of_the_total_and_empty_words_add_up(read):
    mesh = read("numaligns 1\nposterior 8\nalign 0 *DELETE* 1 war 5 -pau- 1 wore 1\nhyps 0 war 1")
    assert mesh.recording == "show"
    assert mesh.alternatives.slots[0].entries == (("war", 0.625), ("", 0.25), ("wore", 0.125))


@pytest.mark.parametrize(
    "text", ["name a\nnumaligns 0\nname b\nnumaligns 1\nalign 0 war 1\n", "a\nb [ war 1 ]\n"]
)
def test_a_network_without_slots_is_still_a_recording(text, reading):
    silent, spoken = reading(text).transcripts
    assert (silent.recording, silent.words, silent.alternatives.slots) == ("a", [], ())
    assert spoken.words == ["war"]


def test_a_repair_changes_only_its_own_slots_and_the_numbers_after_them():
    other = "name b\nnumaligns 1\nalign 0 x 1\n"
    mesh = "name a\nnumaligns 2\nalign 0 interact 0.6 in 0.4\nalign 1 now 0.7 no 0.3\n" + other
    changes = {"a": [Replacement(0, 1, "in Iraq")]}
    written = rewrite_source(mesh.encode(), Source(Path("m"), "m"), "mesh", changes).decode()
    assert written == (
        "name a\nnumaligns 3\nalign 0 in 1\nalign 1 Iraq 1\nalign 2 now 0.7 no 0.3\n" + other
    )
