"""An invented help desk for trains, heard by a recogniser with a few habits."""

import random
from types import SimpleNamespace

import pytest

from sdr.correctors.utterances import utterances_of
from sdr.eval.correctors.from_files import Material, train_corrector
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source

CITIES = "toledo", "boston", "chicago", "denver", "albany"
SENTENCES = (
    "i need a ticket to {city} on {day}",
    "when is the next train to {city}",
    "how much is the fare to {city}",
    "which platform is it for {city}",
    "is there a sleeper on {day}",
    "the weather is fair on {day}",
)
# Each word that may be misheard, and the slots that the recogniser then has for it.
HABITS = {
    "fare": ["fair 0.6 fare 0.4"],
    "ticket": ["thicket 0.7 ticket 0.2 cricket 0.1"],
    "sleeper": ["sweeper 0.55 sleeper 0.45"],
    "platform": ["flat 0.6 platform 0.4", "form 0.6 *DELETE* 0.4"],
    "next": ["uh 0.6 *DELETE* 0.4", "next 1"],
    "a": ["*DELETE* 0.6 a 0.4"],
}


def write_calls(folder, name, calls, seed):
    chance = random.Random(seed)
    lines = {"ref": [], "hyp": [], "mesh": []}
    for turn in range(calls * 5):
        key = f"{name}{turn // 5}_{turn % 5}"
        day = chance.choice(["monday", "tuesday", "friday"])
        said = chance.choice(SENTENCES).format(city=chance.choice(CITIES), day=day)
        slots = []
        for word in said.split():
            is_misheard = word in HABITS and chance.random() < 0.6
            slots += HABITS[word] if is_misheard else [f"{word} 0.8 *DELETE* 0.1 the 0.1"]
        heard = [word for slot in slots if (word := slot.split()[0]) != "*DELETE*"]
        lines["ref"].append(f"{key} {said}")
        lines["hyp"].append(" ".join([key, *heard]))
        lines["mesh"] += [f"name {key}", f"numaligns {len(slots)}", "posterior 1"]
        lines["mesh"] += [f"align {at} {slot}" for at, slot in enumerate(slots)]
    paths = {kind: folder / f"{name}.{kind}" for kind in lines}
    for kind, path in paths.items():
        path.write_text("\n".join(lines[kind]) + "\n")
    return SimpleNamespace(**paths)


@pytest.fixture(scope="session")
def desk(tmp_path_factory):
    """`train` and `test`, each with `hyp`, `mesh` and `ref`; `domain`; and `model(method)`."""
    folder = tmp_path_factory.mktemp("desk")
    train, domain = write_calls(folder, "train", 24, 0), folder / "domain.tsv"
    domain.write_text("class\tphrase\n" + "".join(f"city\t{city.title()}\n" for city in CITIES))

    def model(method):
        if not (path := folder / f"{method}.model").exists():
            heard = train.mesh if method == "crf" else train.hyp
            train_corrector(method, Material(heard, train.ref, domain), path, [])
        return path

    test = write_calls(folder, "test", 6, 1)
    return SimpleNamespace(train=train, test=test, domain=domain, model=model)


@pytest.fixture
def heard(tmp_path):
    """The transcript of some text, and its utterances."""

    def read(text, format="text"):
        source = Source(tmp_path / "talk", "talk")
        (transcript,) = read_transcripts(text.encode(), source, format).transcripts
        return transcript, utterances_of(transcript)

    return read
