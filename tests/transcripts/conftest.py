from pathlib import Path

import pytest

from sdr.errors import InputError
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import Source

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def samples():
    """The same two sentences in every format, by file name."""
    return {path.name: path.read_bytes() for path in sorted(SAMPLES.iterdir())}


@pytest.fixture(scope="session")
def reading():
    """Read text or bytes as a file, by default one whose name gives no hint of the format."""

    def reading(content, name="show", **options):
        data = content.encode() if isinstance(content, str) else content
        return read_transcripts(data, Source(Path(name), "show"), **options)

    return reading


@pytest.fixture(scope="session")
def read(reading):
    """The one transcript in a file."""

    def read(*arguments, **options):
        (transcript,) = reading(*arguments, **options).transcripts
        return transcript

    return read


@pytest.fixture(scope="session")
def spoken(read):
    """The words of a file that count as speech."""

    def spoken(*arguments):
        transcript = read(*arguments)
        return " ".join(
            w for w, is_speech in zip(transcript.words, transcript.speech, strict=True) if is_speech
        )

    return spoken


@pytest.fixture(scope="session")
def refusal(reading):
    """The message with which a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            reading(*arguments, **options)
        assert str(caught.value).isprintable()
        return str(caught.value)

    return refusal
