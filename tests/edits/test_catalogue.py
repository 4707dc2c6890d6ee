"""The names in a recording's catalogue record: found in free text, and written unattended."""

import numpy as np
import pytest

from sdr import QueryError
from sdr.repair.target import Places, ScoredPlaces

HEARD = "Our guest today is Marta Kowalchik, who runs the fund. Thanks to Stephen for the music."
RECORD = (
    "Marta Kowalczyk - Chief Executive Officer, on pyzmq and The Future Of Work. "
    "See https://example.org/Nothing or write to Someone@example.org."
)


@pytest.fixture
def catalogued(archive_of, write):
    def build(record=RECORD):
        table = write({"records.csv": f'recording,description\na,"{record}"\n'}, "side")
        return archive_of({"a.txt": HEARD, "b.txt": HEARD}, metadata=table / "records.csv")

    return build


def test_names_are_told_from_headings_and_addresses(catalogued, write):
    archive = catalogued()
    archive.add(write({"c.txt": "And the chief executive officer of Acme spoke on future work."}))
    catalogue = archive._snapshot().catalogue
    assert sorted(catalogue.names()) == ["Kowalczyk", "Marta", "Marta Kowalczyk", "pyzmq"]
    assert catalogue.mentions(("kowalczyk",))[0].before == {"marta"}
    assert catalogue.mentions(("officer",)) == {}


def test_a_record_is_evidence_in_its_own_recording_alone(catalogued, archive_of):
    hits = {hit.recording: hit for hit in catalogued().search("Kowalczyk", threshold=0.05)}
    plain = archive_of({"a.txt": HEARD, "b.txt": HEARD}).search("Kowalczyk", threshold=0.05)
    assert hits["a"].score > hits["b"].score == plain.hits[0].score
    assert "catalogue record names Kowalczyk" in " ".join(hits["a"].evidence.reasons)


def test_only_the_recording_of_the_record_is_mended(catalogued, sdr, exported):
    archive = catalogued()
    assert sdr("repair", "--catalogue", "--workers", "1", "--archive", archive.path).code == 0
    assert exported(archive) == {"a.txt": HEARD.replace("chik", "czyk"), "b.txt": HEARD}


def test_a_name_that_the_same_record_holds_is_not_overwritten(catalogued):
    archive = catalogued("Marta Kowalczyk talks to Anna Kowalchik.")
    assert archive.repair(catalogue=True, threshold=0.2).repairs == []


def test_it_needs_records_and_takes_no_other_terms(catalogued, archive_of):
    with pytest.raises(QueryError, match="--metadata"):
        archive_of({"a.txt": HEARD}).repair(catalogue=True)
    with pytest.raises(QueryError, match="second run"):
        catalogued().repair("Marta", catalogue=True)


def test_a_known_name_waits_for_one_confirmation(archive_of, write, sdr, exported):
    table = write({"records.csv": "recording,description\na,With Brendon Frey\n"}, "side")
    heard = "Our guest is Brendan Frey, who runs the fund. Thank you, Brendan, for coming."
    archive = archive_of({"a.txt": heard}, metadata=table / "records.csv")
    run = sdr("repair", "--catalogue", "--workers", "1", "--archive", archive.path)
    assert "sdr repair --catalogue --confirm brendan --archive" in run.out
    assert exported(archive)["a.txt"] == heard
    archive.repair(catalogue=True, confirm="brendan")
    assert "Brendon Frey" in exported(archive)["a.txt"]


def test_another_spacing_of_a_name_is_left(archive_of, write):
    table = write({"records.csv": "recording,description\na,On NorthGate\n"}, "side")
    archive = archive_of({"a.txt": "We went to North Gate today."}, metadata=table / "records.csv")
    assert len(archive.search("NorthGate")) == 1
    assert archive.repair(catalogue=True).repairs == []


def test_another_full_name_waits_for_one_confirmation(archive_of, write, exported, monkeypatch):
    def run(self, snapshot, terms):
        starts = snapshot.corpus.find(["jan", "kowalski"])
        found = ScoredPlaces(Places(starts, starts + 2), np.array([0.9]))
        return [(found.pick(np.array([term == "Anna Kowalska"])),) for term in terms]

    monkeypatch.setattr("sdr.edits.glossary_search.TermSearch.run", run)
    table = write({"records.csv": "recording,description\na,With Anna Kowalska\n"}, "side")
    archive = archive_of({"a.txt": "We met Jan Kowalski today."}, metadata=table / "records.csv")
    report = archive.repair(catalogue=True)
    assert (report.repairs, [each.heard for each in report.held]) == ([], ["Jan Kowalski"])
    archive.repair(catalogue=True, confirm="jan kowalski")
    assert exported(archive)["a.txt"] == "We met Anna Kowalska today."


def test_a_slip_in_one_record_does_not_overwrite_the_name_of_another(archive_of, write):
    rows = "recording,description\na,With Marta Kowalczyk\nb,With Marta Kowalchik\n"
    table = write({"records.csv": rows}, "side")
    archive = archive_of({"a.txt": HEARD, "b.txt": HEARD}, metadata=table / "records.csv")
    report = archive.repair(catalogue=True)
    assert (report.repairs, {each.recording for each in report.held}) == ([], {"a"})
