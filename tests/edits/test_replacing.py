"""Capitals, signs and removed words."""

import pytest

from sdr.search.heard_forms import heard_forms

CASES = [
    (
        "Mails came. We sort mails. MAILS ARE LATE.",
        "mails",
        "males",
        "Males came. We sort males. MALES ARE LATE.",
    ),
    ("The EU, UK, IMF talks ended.", "UK", "Britain", "The EU, Britain, IMF talks ended."),
    ("Eyephone sales fell.", "eyephone", "iPhone", "iPhone sales fell."),
    ("We met Okafour and then Okafor.", "Okafour", "okafor", "We met Okafor and then Okafor."),
    ("Use F# or F or F++ now.", "F#", "F sharp", "Use F sharp or F or F++ now."),
    ("Use F# or F now.", "F", "G", "Use F# or G now."),
    ("It is 7 or 2.7 or 7% now.", "7", "8", "It is 8 or 2.7 or 8% now."),
    ("Up 50% from 50 now.", "50%", "half", "Up half from 50 now."),
    ("A £9 million deal.", "£9 million", "$9 million", "A $9 million deal."),
    ("Voici l'uzine.", "uzine", "usine", "Voici l'usine."),
    ("We came, um, at six.", "um", "", "We came, at six."),
    ("Um, we came, um. Um. Good.", "um", "", "We came. Good."),
    ('He said "um, no" and (um) left.', "um", "", 'He said "no" and left.'),
    ("It is, you know, um um fine.", "you know", "", "It is, um um fine."),
    ("A non-um case.", "um", "", "A non case."),
    ("The UN met. UN staff and un peu.", "UN", "body", "The body met. Body staff and body peu."),
    ("It is Silas' boat, not Silas’.", "Silas", "Sylvan", "It is Sylvan's boat, not Sylvan’s."),
    ("It is Silas' boat.", "Silas", "Cyrus", "It is Cyrus' boat."),
    ("It is Silas' boat.", "Silas'", "Sylvan's", "It is Sylvan's boat."),
    ("It is Sylvan's boat.", "Sylvan", "Cyrus", "It is Cyrus's boat."),
    ("We heard 'ask for Silas' twice.", "Silas", "Sylvan", "We heard 'ask for Sylvan' twice."),
    ("So 'in Silas' boat,' he said.", "Silas", "Sylvan", "So 'in Sylvan's boat,' he said."),
    ("THAT WAS SILAS' OLD BOAT.", "Silas", "Sylvan", "THAT WAS SYLVAN'S OLD BOAT."),
    ("Then Dũng met Dưng and Dung.", "Dưng", "Dương", "Then Dũng met Dương and Dung."),
    ("Then Köhn met Kohn's son.", "Kohn", "Cohen", "Then Köhn met Cohen's son."),
    ("We flew to Cúcuta.", "Cucuta", "Cali", "We flew to Cali."),
    ("We flew to Merida.", "Mérida", "Cali", "We flew to Cali."),
    ("Voici l'évêché.", "évêché", "abbaye", "Voici l'abbaye."),
]


@pytest.mark.parametrize("number", range(len(CASES)), ids=[case[0] for case in CASES])
def test_the_text_reads_as_a_person_would_write_it(cases, exported, number):
    _, heard, said, expected = CASES[number]
    cases.replace(heard, said, recording=str(number))
    assert exported(cases, changed=True) == {f"{number}.txt": expected}
    words = (word.text for p in cases.transcript(str(number)).paragraphs for word in p.words)
    assert " ".join(filter(None, words)) == expected
    cases.undo()
    assert exported(cases, changed=True) == {}


def test_text_in_lower_case_is_written_so_when_case_counts(archive_of, exported):
    archive = archive_of({"a.txt": "We paid the Bill, a bill and a bill. Bill came to Invoice."})
    archive.replace("Bill", "invoice", match_case=True)
    expected = "We paid the invoice, a bill and a bill. Invoice came to Invoice."
    assert exported(archive) == {"a.txt": expected}


@pytest.mark.parametrize(("typed", "held"), [("Dung", 2), ("Dúng", 2), ("Dũng", 1)])
def test_other_accents_are_held_back_with_their_command(archive_of, typed, held):
    report = archive_of({"a.txt": "Then Dũng met Dưng."}).replace(typed, "Dương")
    assert (len(report.held), len(report.repairs)) == (held, 2 - held)
    assert report.held[-1].remedy == "sdr replace 'Dưng' 'Dương'"


def test_a_score_or_one_verdict_does_not_choose_between_accents(archive_of, scores):
    scores["duong"] = {"dung": 0.99}
    archive = archive_of({"a.txt": "Then Dũng met Dưng, and Dưng left."})
    assert len(archive.repair("Dương").held) == 3
    forms = heard_forms(archive.search("Dương"))
    assert [(form.heard, form.count) for form in forms] == [("dưng", 2), ("dũng", 1)]
    archive.review(accept=forms[0].awaiting[:1])
    assert [change.heard for change in archive.repair("Dương").repairs] == ["Dưng"]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("Ana Lynd", "Anna Linn"), ("Linn", "Lind"), "Then Anna Lind's son met Anna Lind."),
        (("Ana Lynd", "Ana Lind"), ("Ana", "Anna"), "Then Anna Lind's son met Anna Lind."),
        (("Lynd", "Linn"), ("Ana Linn", "Annalin"), "Then Annalin's son met Annalin."),
        (("Lynd", "Linn"), ("Linn", "Lynd"), "Then Ana Lynd's son met Ana Lynd."),
        (("Lynd", "Linn"), ("Lynd", "Lind"), "Then Ana Lind's son met Ana Lind."),
        (("Lynd", "van Lind"), ("Lind", "van Lind"), "Then Ana van Lind's son met Ana van Lind."),
        (("son", "big son"), ("big", ""), "Then Ana Lynd's son met Ana Lynd."),
        (("son", ""), ("Lynd's met", "saw"), "Then Ana saw Ana Lynd."),
    ],
)
def test_text_is_found_as_it_now_reads(archive_of, exported, first, second, expected):
    archive = archive_of({"a.txt": "Then Ana Lynd's son met Ana Lynd."})
    archive.replace(*first)
    before, report = exported(archive), archive.replace(*second)
    assert (exported(archive), report.notes) == ({"a.txt": expected}, [])
    if report.run:
        archive.undo()
        assert exported(archive) == before


def test_match_case_leaves_other_capitals(sdr, archive_of, exported):
    archive = archive_of({"a.txt": "The IT desk fixed it today."})
    listed = sdr("replace", "IT", "help", "--dry-run", "--archive", archive.path).out
    assert "help: 2 heard as IT, it" in listed
    sdr("replace", "IT", "Support", "--match-case", "--archive", archive.path)
    assert exported(archive) == {"a.txt": "The Support desk fixed it today."}


@pytest.mark.parametrize("known", ["We saw McAlpin.", ""])
def test_a_query_in_lower_case_writes_the_usual_capitals(archive_of, scores, exported, known):
    scores["mcalpin"] = {"macalpin": 0.6}
    archive = archive_of({"a.txt": f"It is for Judge Macalpin to say. {known}"})
    archive.review(accept=archive.search("mcalpin"))
    assert f"Judge {'McAlpin' if known else 'Mcalpin'} to" in exported(archive)["a.txt"]
