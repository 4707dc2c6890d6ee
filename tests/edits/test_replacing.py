"""Capitals, signs and removed words."""

import pytest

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
