"""Every kind of write passes one set of guards."""

import shlex

import pytest

from sdr.edits.unattended import Proposal, plan_for_proposals
from sdr.search.heard_forms import unseen

TWO_SPEAKERS = "ANNA: it is a car\nBOB: tomb it is"


def often(word, times=6):
    return {f"{n}.txt": f"the train to {word} left at {n} today" for n in range(times)}


@pytest.mark.parametrize(
    ("text", "heard", "said", "reason"),
    [
        (TWO_SPEAKERS, "car tomb", "Khartoum", "two speakers"),
        ("in a car. Tomb raiders came", "car tomb", "Khartoum", "punctuation"),
        ("in a car <unk> tomb now", "car tomb", "Khartoum", "gap"),
        ("it is in new yolk now", "yolk", "New York", "repeat"),
        ("the Isle of men is near", "men", "Isle of Man", "repeat"),
    ],
)
def test_replace_holds_back_what_repair_would(archive_of, text, heard, said, reason):
    report = archive_of({"a.txt": text}).replace(heard, said)
    assert (report.run, [reason in held.reason for held in report.held]) == (None, [True])


@pytest.mark.parametrize(
    ("text", "heard", "said", "expected"),
    [
        ("to pair is, taxes.", "pair is taxes", "Paris Texas", "to Paris Texas."),
        ("of a <unk> rock. Now", "a rock", "Iraq", "of Iraq. <unk> Now"),
        ("it is in new yolk now", "yolk", "New York", "it is in New York now"),
    ],
)
def test_the_remedy_writes_one_place(sdr, archive_of, exported, text, heard, said, expected):
    archive = archive_of({"a.txt": text})
    out = sdr("replace", heard, said, "--archive", archive.path).out
    sdr(*shlex.split(out.partition("If it is right: sdr")[2]))
    assert exported(archive) == {"a.txt": expected}


def test_no_verdict_joins_two_speakers(archive_of, scores):
    scores["khartoum"] = {"car tomb": 0.9}
    archive = archive_of({"a.txt": TWO_SPEAKERS})
    (hit,) = archive.search("Khartoum")
    for report in archive.review(accept=[hit]), archive.review(reword=[(hit, "Oslo")]):
        assert (report.run, len(report.held)) == (None, 1)


def test_accepting_a_whole_form_skips_what_needs_a_look(archive_of, scores):
    scores["khartoum"] = {"car tomb": 0.9}
    archive = archive_of({"a.txt": "we are in car tomb by the car. Tomb raiders came"})
    report = archive.review(accept=unseen(archive.search("Khartoum").hits))
    assert ([c.word for c in report.repairs], [c.word for c in report.held]) == ([3], [7])


@pytest.mark.parametrize(
    ("term", "heard", "times", "written"),
    [
        ("Berne", "burn", 6, 0),  # known and frequent
        ("Berne", "burn", 4, 4),
        ("Lisbon", "lizbun", 6, 6),  # unknown, and the term is in the dictionary
        ("Vrastok", "frastock", 6, 0),  # nothing speaks for either
        ("Vrastok", "frastock", 2, 2),
    ],
)
def test_a_frequent_form_waits_for_a_confirmation(archive_of, scores, term, heard, times, written):
    scores[term.lower()] = {heard: 0.95}
    archive = archive_of(often(heard, times))
    hits = archive.search(term)
    for report in archive.repair(term, dry_run=True), archive.apply(hits, dry_run=True):
        assert (len(report.repairs), len(report.held)) == (written, times - written)


def test_a_few_of_a_known_word_need_no_confirmation(archive_of, scores):
    scores["berne"] = {"burn": 0.95}
    archive = archive_of(often("burn"))
    assert len(archive.apply(archive.search("Berne recording:1")).repairs) == 1


def test_the_printed_command_confirms_it_for_good(sdr, archive_of, scores, write):
    scores["berne"] = {"burn": 0.95}
    archive = archive_of(often("burn"))
    out = sdr("repair", "Berne", "--archive", archive.path).out
    assert "Held back 6 repairs. 'burn' is a known word or name" in out
    assert "Wrote 6 repairs" in sdr(*shlex.split(out.partition("right: sdr")[2])).out
    archive.add(write({"new.txt": "the train to burn is late"}))
    assert len(archive.repair("Berne").repairs) == 1


def test_one_accepted_place_confirms_its_form(archive_of, scores):
    scores["berne"] = {"burn": 0.95}
    archive = archive_of(often("burn"))
    archive.review(accept=archive.search("Berne").hits[:1])
    assert len(archive.repair("Berne").repairs) == 5


def test_a_caller_with_other_grounds_needs_no_confirmation(archive_of):
    snapshot = archive_of(often("burn"))._snapshot()
    starts = snapshot.corpus.find(["burn"]).tolist()
    for vouched, written in (False, 0), (True, 6):
        proposals = [Proposal(start, start + 1, "Berne", 0.9, vouched) for start in starts]
        assert len(plan_for_proposals(snapshot, proposals, ["Berne"]).decisions) == written


def test_a_probable_typo_is_not_written_unseen(sdr, archive_of, scores):
    scores["portugl"] = {"port gull": 0.9}
    archive = archive_of(often("Portugal", 3) | {"x.txt": "we are in port gull now"})
    run = sdr("repair", "Portugl", "--archive", archive.path)
    assert run.err == "Did you mean Portugal (3)?\n"
    assert "may be a typing mistake" in run.out and archive.history() == []
    assert archive.replace("port gull", "Portugl", dry_run=True).suggestions[0].meant == "Portugal"
