"""What written text adds to a search, with the bundled models, on invented news."""

import numpy as np
import pytest

from sdr.known.sources import knowledge_of
from sdr.linking.hopeful import Hopeful, judged_places
from sdr.linking.model import bundled_linker
from sdr.linking.query_evidence import Suspects, query_evidence
from sdr.linking.usual_names import usual_names
from sdr.repair.model import bundled_scorer
from sdr.repair.record_evidence import Recorded
from sdr.repair.target import Places, Target

NEWS = {
    "a.txt": "Slovakia's prime minister, Robert Fizzo, was shot. Mr Fizzo is in hospital.",
    "b.txt": "Israeli tanks entered Hanyunis, in the south of Gaza, as Palestinians fled to Rafah.",
    "c.txt": "Our cat, Fizzo, sleeps all day. Robert feeds her, and the communist next door helps.",
    "d.txt": "Russian forces took the town of Avdivka, near Donetsk, and Ukraine withdrew.",
}


@pytest.fixture
def news(archive_of):
    return archive_of(NEWS)


def found(archive, query):
    return [(hit.recording, hit.heard) for hit in archive.search(query)]


def test_a_name_is_found_beside_its_first_name_and_then_alone_in_that_recording(news):
    assert found(news, "Fico") == [("a", "Fizzo")] * 2


def test_a_name_is_found_where_its_full_name_was_run_together(news):
    assert found(news, "Younis") == [("b", "Hanyunis")]
    (hit,) = news.search("Younis")
    assert "sounds like all of the known name Khan Younis" in hit.evidence.reasons


def test_half_of_a_name_is_not_written_over_the_whole(news):
    assert news.repair("Younis", threshold=0.35).repairs == []


def suspects_of(archive, query):
    snapshot, scorer = archive._snapshot(), bundled_scorer()
    target = Target((*query.split(),), snapshot.corpus, snapshot.lexicon)
    hopeful = Hopeful.among(judged_places(target, Recorded(snapshot.catalogue, {}), scorer), scorer)
    return Suspects.of(target, hopeful, knowledge_of(snapshot), bundled_linker().channel)


def evidence(archive, suspects):
    return query_evidence(suspects, knowledge_of(archive._snapshot()), bundled_linker())


def test_other_known_names_compete_for_a_place(news):
    right, wrong = (evidence(news, [suspects_of(news, q)]) for q in ("avdiivka", "andriivka"))
    assert wrong["other_name"].max() == pytest.approx(right["said"].max(), abs=0.5)
    assert right["other_name"].max() < 0 < right["said"].max()
    assert (
        news.search("Andriivka", threshold=0).hits[0].score < news.search("Avdiivka").hits[0].score
    )


def test_an_office_is_no_part_of_a_full_name(archive_of):
    text = "We hear that Prime Minister Ilse Varnesk spoke at noon to the press. " * 3
    snapshot = archive_of({"a.txt": text})._snapshot()
    target = Target(("ilse",), snapshot.corpus, snapshot.lexicon)
    names = usual_names(target, Places.end_to_end([]), knowledge_of(snapshot))
    assert "varnesk" in [each.partner for each in names]
    assert "minister" not in [each.partner for each in names]


def test_a_querys_evidence_does_not_depend_on_those_weighed_with_it(bulletins):
    queries = "kherson", "kharkiv", "khartoum", "the capital khartoum"
    suspects = [suspects_of(bulletins, query) for query in queries]
    alone = [evidence(bulletins, [each]) for each in suspects]
    for key, values in evidence(bulletins, suspects).items():
        assert np.concatenate([own[key] for own in alone]) == pytest.approx(values, abs=1e-3), key
