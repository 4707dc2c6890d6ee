import threading
import wave
from contextlib import ExitStack

import httpx
import pytest
import uvicorn

from sdr import Archive
from sdr.web.access import Access
from sdr.web.app import create_app
from sdr.web.server import address_of, listening


def captions(*cues):
    """A cue every ten seconds."""
    timed = (f"00:{n}0.000 --> 00:{n}8.000\n{text}\n" for n, text in enumerate(cues))
    return "\n".join(["WEBVTT\n", *timed])


NEWS = {
    "2024-03-01-news.vtt": captions(
        "<v Anna>Fighting in the capital Khartoum goes on.",
        "<v Anna>Sudan says the capital cartoon is calm.",
        "<v Ben>Aid has reached cartoon, by road.",
    ),
    "2024-03-03-news.vtt": captions("Talks in Khartoum ended.", "Flights to car tomb are off."),
    "notes.txt": "A cart home was seen near Khartoum.",
}


@pytest.fixture
def news(archive_of, scores):
    """Three exact hits, two sure repairs, a likely one and a possible one. One file has sound."""
    scores["khartoum"] = {"cartoon": 0.9, "car tomb": 0.5, "cart home": 0.1}
    archive = archive_of(NEWS)
    with wave.open(archive.info().recordings[0].source.removesuffix("vtt") + "wav", "wb") as sound:
        sound.setparams((1, 1, 8000, 0, "NONE", ""))
        sound.writeframes(b"\x80" * 8000 * 30)
    return archive


@pytest.fixture
def serve():
    """Serve an archive from a thread, on a free port of loopback, and give a client for it."""
    with ExitStack() as stack:

        def start(archive, access=None):
            app = create_app(Archive(archive.path), access or Access())
            listener = stack.enter_context(listening("127.0.0.1", 0))
            config = uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=1)
            server, address = uvicorn.Server(config), address_of(listener)
            thread = threading.Thread(target=server.run, args=[[listener]])
            thread.start()
            stack.callback(thread.join)
            stack.callback(setattr, server, "should_exit", True)
            client = httpx.Client(base_url=address, trust_env=False, verify=False, timeout=60)
            return stack.enter_context(client)

        yield start


@pytest.fixture
def client(serve, news):
    return serve(news)


@pytest.fixture
def standing(news):
    """The confirmed repairs and the rejections in `news`, as the library counts them."""

    def count():
        recordings = news.info().recordings
        return sum(r.confirmed for r in recordings), sum(r.rejections for r in recordings)

    return count
