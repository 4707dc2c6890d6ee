"""Whatever a person does in whatever order, only logged changes alter the text."""

import random

import pytest

from sdr import Archive

NAMES = ["Dũng", "Dưng", "Silas", "Marsch", "Ouse", "McAlpin"]
MARKS = ["", "", ",", ".", "'s"]
HEADS = {".txt": "", ".vtt": "WEBVTT\n\n00:01.000 --> 00:09.000\n"}


class Trial:
    def __init__(self, seed, folder):
        self.random, self.folder = random.Random(seed), folder
        self.archive, self.files, self.count = Archive(folder / "a.sdr"), {}, 0
        (folder / "in").mkdir()

    def fresh_name(self, suffix):
        self.count += 1
        return f"tape{self.count}{suffix}"

    def index(self):
        suffix, pick = self.random.choice([*HEADS]), self.random.choice
        name = self.fresh_name(suffix)
        words = (f"w{self.count}x{n} {pick(NAMES)}{pick(MARKS)}" for n in range(8))
        self.put(name, HEADS[suffix] + " ".join(words) + "\n")

    def put(self, name, text):
        (self.folder / "in" / name).write_bytes(text.encode())
        self.files[name] = text
        self.archive.add(self.folder / "in")

    def rename(self):
        old = self.random.choice([*self.files])
        new, before = self.fresh_name(old[-4:]), self.exported()
        (self.folder / "in" / old).unlink()
        self.put(new, self.files.pop(old))
        assert self.exported()[new] == before[old]

    def damage_and_restore(self):
        name, before = self.random.choice([*self.files]), self.exported()
        whole = self.files[name]
        self.put(name, whole[:-60] + "\n")
        self.put(name, whole)
        assert self.exported() == before

    def replace(self):
        self.archive.replace(*self.random.sample(NAMES, 2))

    def undo(self):
        if standing := self.standing():
            self.archive.undo(self.random.choice(standing))

    def standing(self):
        return [run.number for run in self.archive.history() if not run.undone]

    def exported(self):
        out = self.folder / "out"
        report = self.archive.export(out)
        assert bool(report.warnings) == (len([*out.iterdir()]) > len(report.files))
        return {path.name: path.read_bytes().decode() for path in report.files}

    def check(self):
        logged = {
            (change.recording, change.word): change.text
            for run in self.standing()
            for change in self.archive.changes(run)
        }
        texts = self.exported()
        assert texts.keys() == self.files.keys()
        for name, source in self.files.items():
            head = HEADS[name[-4:]]
            assert texts[name].startswith(head)
            old, new = (text.removeprefix(head).split(" ") for text in (source, texts[name]))
            for word, (heard, written) in enumerate(zip(old, new, strict=True)):
                text = logged.get((name[:-4], word))
                assert written == heard if text is None else written.rstrip(",.\n") == text


@pytest.mark.parametrize("seed", range(4))
def test_only_logged_changes_differ_and_undoing_all_gives_the_source(seed, tmp_path):
    trial = Trial(seed, tmp_path)
    steps = [trial.index, trial.rename, trial.damage_and_restore, trial.undo, *[trial.replace] * 5]
    for step in trial.index, trial.replace, *trial.random.sample(steps, len(steps)):
        step()
        trial.check()
    assert trial.exported() != trial.files
    for run in trial.random.sample(trial.standing(), len(trial.standing())):
        trial.archive.undo(run)
    assert (trial.exported(), trial.archive.check()) == (trial.files, [])
