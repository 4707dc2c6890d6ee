"""Speak the reference bulletins with flite, and write down what PocketSphinx hears."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import wave
from collections.abc import Iterator
from pathlib import Path

from pocketsphinx import Decoder

BULLETINS = Path(__file__).parent / "bulletins"
VOICES = ("rms", "slt", "awb")  # each speaks at the 16 kHz that the recogniser needs
SAMPLE_RATE = 16_000


def speak(sentence: str, voice: str) -> bytes:
    """The sentence as 16-bit samples."""
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "speech.wav")
        subprocess.run(["flite", "-voice", voice, "-t", sentence, "-o", path], check=True)
        with wave.open(path) as speech:
            if speech.getframerate() != SAMPLE_RATE:
                sys.exit(f"This flite lacks the voice {voice}. `flite -lv` lists its voices.")
            return speech.readframes(speech.getnframes())


def cues(sentences: list[str], voice: str) -> Iterator[str]:
    """One WebVTT cue for each sentence, holding the recogniser's words unedited."""
    # A decoder adapts as it listens; a new one keeps each bulletin independent of the others.
    decoder = Decoder(samprate=SAMPLE_RATE, loglevel="ERROR")
    start = 0.0
    for sentence in sentences:
        samples = speak(sentence, voice)
        decoder.start_utt()
        decoder.process_raw(samples, full_utt=True)
        decoder.end_utt()
        end = start + len(samples) / 2 / SAMPLE_RATE
        if heard := decoder.hyp():
            yield f"{timestamp(start)} --> {timestamp(end)}\n<v {voice}>{heard.hypstr}\n"
        start = end


def timestamp(seconds: float) -> str:
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=BULLETINS / "heard", help="folder to write")
    out = parser.parse_args().out
    if not shutil.which("flite"):
        sys.exit("flite is not installed. On Debian or Ubuntu, run: apt install flite")
    out.mkdir(parents=True, exist_ok=True)
    for number, reference in enumerate(sorted((BULLETINS / "reference").glob("*.txt"))):
        sentences = [line for line in reference.read_text("utf-8").splitlines() if line.strip()]
        captions = "\n".join(["WEBVTT\n", *cues(sentences, VOICES[number % len(VOICES)])])
        path = out / f"{reference.stem}.vtt"
        path.write_text(captions, "utf-8")
        print(path, file=sys.stderr)


if __name__ == "__main__":
    main()
