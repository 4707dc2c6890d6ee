"""The names in a recording's catalogue record: found in free text, and written unattended."""

import pytest

from sdr import QueryError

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


def test_a_record_is_evidence_above_all_in_its_own_recording(catalogued):
    archive = catalogued("Marta Govalczek - Chief Executive Officer")
    hits = {hit.recording: hit for hit in archive.search("Govalczek", threshold=0.01)}
    assert hits["a"].score > hits["b"].score
    reasons = [" ".join(hits[recording].evidence.reasons) for recording in "ab"]
    assert ["catalogue record names Govalczek" in each for each in reasons] == [True, False]


def test_only_the_recording_of_the_record_is_mended(catalogued, sdr, exported):
    archive = catalogued()
    assert sdr("repair", "--catalogue", "--workers", "1", "--archive", archive.path).code == 0
    assert exported(archive) == {"a.txt": HEARD.replace("chik", "czyk"), "b.txt": HEARD}


def test_a_name_that_the_same_record_holds_is_not_overwritten(catalogued):
    archive = catalogued("Marta Kowalczyk talks to Anna Kowalchik.")
    assert archive.repair(catalogue=True).repairs == []


def test_it_needs_records_and_takes_no_other_terms(catalogued, archive_of):
    with pytest.raises(QueryError, match="--metadata"):
        archive_of({"a.txt": HEARD}).repair(catalogue=True)
    with pytest.raises(QueryError, match="second run"):
        catalogued().repair("Marta", catalogue=True)


def test_a_confirmed_form_is_written_however_doubtful(archive_of, write, exported):
    table = write({"records.csv": "recording,description\na,With Brendon Frey\n"}, "side")
    heard = "Our guest is Brendan Frey, who runs the fund. Thank you, Brendan, for coming."
    archive = archive_of({"a.txt": heard}, metadata=table / "records.csv")
    assert archive.repair(catalogue=True, threshold=0.99).repairs == []
    archive.repair(catalogue=True, threshold=0.99, confirm="brendan")
    assert exported(archive)["a.txt"] == heard.replace("Brendan", "Brendon")


def test_another_persons_name_is_left(archive_of, write):
    table = write({"records.csv": "recording,description\na,With Anna Kowalska\n"}, "side")
    archive = archive_of({"a.txt": "We met Jan Kowalski today."}, metadata=table / "records.csv")
    assert archive.repair(catalogue=True).repairs == []


def test_a_slip_in_one_record_does_not_overwrite_a_well_known_name(archive_of, write):
    table = write({"records.csv": "recording,description\na,On Angela Merkl\n"}, "side")
    heard = "The German chancellor, Angela Merkel, spoke in Berlin. Mrs Merkel then left."
    archive = archive_of({"a.txt": heard}, metadata=table / "records.csv")
    assert archive.repair(catalogue=True).repairs == []


def test_a_people_is_not_written_over_its_country(archive_of, write):
    table = write({"records.csv": "recording,description\na,The Kenyan embassy reopens\n"}, "side")
    heard = "The embassy has reopened, and Kenya's envoy is back. Kenya welcomed it."
    archive = archive_of({"a.txt": heard}, metadata=table / "records.csv")
    assert archive.repair(catalogue=True).repairs == []
