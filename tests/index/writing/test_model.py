"""Random sequences of changes, held to a plain model in memory."""

import random

import pytest

from sdr import Archive
from sdr.index.snapshot import open_snapshot

PLAIN = ["the", "in", "of", "and"]
SCORES = {"khartoum": {"cartoon": 0.9, "car tomb": 0.85}, "cape town": {"cartoon": 0.95}}
TERMS = ["Khartoum", "Cape Town"]
QUERIES = [*TERMS, "cartoon", "tomb", "town", "in Khartoum", "Khartoum the", "town of", "of the"]


class Model:
    """A recording is a list of slots: heard words, each with an id that no edit changes."""

    def __init__(self):
        self.recordings, self.runs, self.slots = {}, {}, 0

    def new_slots(self, texts):
        self.slots += len(texts)
        return list(enumerate(texts, self.slots - len(texts)))

    def state(self, slot):
        """The term written in a slot, whether a person chose it, and the terms rejected there."""
        written, confirmed, rejected = None, False, set()
        for run in self.runs.values():
            verdict, term = run.get(slot, (None, None))
            if verdict == "reject":
                rejected.add(term)
                written, confirmed = (None, False) if term == written else (written, confirmed)
            elif verdict == "confirm" or (verdict and not confirmed and term not in rejected):
                written, confirmed = term, verdict == "confirm"
                rejected.discard(term)
        return written, confirmed, rejected

    def each_slot(self):
        for name, slots in self.recordings.items():
            word = 0
            for slot, heard in slots:
                yield name, word, slot, heard
                word += len(heard.split())

    def text(self, name):
        return " ".join(self.state(slot)[0] or heard for slot, heard in self.recordings[name])

    def hits(self, query):
        tokens = []  # each with its recording, and its first and last source word
        for name, word, slot, heard in self.each_slot():
            if written := self.state(slot)[0]:
                last = word + len(heard.split()) - 1
                tokens += [(token, name, word, last) for token in written.lower().split()]
            else:
                tokens += [(token, name, n, n) for n, token in enumerate(heard.split(), word)]
        wanted = query.lower().split()
        runs = (tokens[at : at + len(wanted)] for at in range(len(tokens)))
        return sorted(
            (run[0][1], run[0][2], run[-1][3] + 1 - run[0][2])
            for run in runs
            if [token[0] for token in run] == wanted and run[0][1] == run[-1][1]
        )


class Driver:
    """Does each thing to both the archive and the model."""

    def __init__(self, seed, folder):
        self.random, self.folder = random.Random(seed), folder
        self.archive, self.model = Archive(folder / "x.sdr"), Model()

    def add(self):
        name = self.random.choice("abc")
        if name in self.model.recordings:  # words that stand nowhere else, so one reading fits
            slots = self.model.new_slots([f"w{self.model.slots}"]) + self.model.recordings[name]
        else:
            texts = self.random.choices([*PLAIN, *PLAIN, "cartoon", "cartoon", "car tomb"], k=12)
            slots = self.model.new_slots(["the", *texts, "cartoon"])
        self.model.recordings[name] = slots
        path = self.folder / f"{name}.txt"
        path.write_text(" ".join(heard for _, heard in slots))
        assert self.archive.add(path).lapsed == []

    def remove(self):
        if len(self.model.recordings) > 1:
            name = self.random.choice(sorted(self.model.recordings))
            del self.model.recordings[name]
            self.archive.remove(name)

    def repair(self):
        term, run = self.random.choice(TERMS), {}
        for _, _, slot, heard in self.model.each_slot():
            written, confirmed, rejected = self.model.state(slot)
            score = SCORES[term.lower()].get(heard, 0)
            to_beat = SCORES[written.lower()].get(heard, 1) if written else 0
            if score > to_beat and not confirmed and term not in rejected:
                run[slot] = "repair", term
        self.record(self.archive.repair(term, confirm=SCORES["khartoum"]), run)

    def replace(self):
        name, word, slot, heard = self.random.choice(
            [each for each in self.model.each_slot() if each[3] in SCORES["khartoum"]]
        )
        term = self.random.choice(TERMS)
        run = {} if self.model.state(slot)[:2] == (term, True) else {slot: ("confirm", term)}
        self.record(self.archive.replace(heard, term, recording=name, word=word), run)

    def reject(self):
        term = self.random.choice(TERMS)
        if hits := self.archive.search(term, literal=True).hits:
            hit = self.random.choice(hits)
            slots = {(name, word): slot for name, word, slot, _ in self.model.each_slot()}
            run = {slots[hit.recording, hit.word]: ("reject", term)}
            self.record(self.archive.review(reject=[hit]), run)

    def undo(self):
        number = self.random.choice([None, *self.model.runs])
        undone = self.archive.undo(number)
        assert (undone and undone.number) == (number or max(self.model.runs, default=None))
        self.model.runs.pop(undone and undone.number, None)

    def record(self, report, run):
        assert len(report.repairs + report.rejections) == len(run)
        if run:
            self.model.runs[report.run] = run


@pytest.mark.parametrize("seed", range(3))
def test_the_archive_agrees_with_the_model(seed, tmp_path, scores, exported, monkeypatch):
    scores.update(SCORES)
    # The model knows what verdicts settle, and not how they move the scores of other places.
    monkeypatch.setattr("sdr.repair.reviewed._with_verdicts", lambda target, scored, _: scored)
    driver = Driver(seed, tmp_path)
    archive, model = driver.archive, driver.model
    steps = ["add", "add", "repair", "repair", "replace", "reject", "reject", "undo", "remove"]
    for step in ["add", *driver.random.choices(steps, k=30)]:
        getattr(driver, step)()
        texts = {f"{name}.txt": model.text(name) for name in model.recordings}
        assert exported(archive) == texts
        for query in QUERIES:
            hits = archive.search(query, literal=True, exact=True)
            assert sorted((h.recording, h.word, h.words) for h in hits) == model.hits(query)
        whoosh = open_snapshot(archive.path).passages
        for word in "khartoum", "cartoon", "tomb":
            assert sum(whoosh.frequencies(word).values()) == len(model.hits(word))
        assert [run.number for run in archive.history() if not run.undone] == list(model.runs)
    assert archive.check() == []
