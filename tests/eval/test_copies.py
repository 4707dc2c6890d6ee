from sdr.eval.benchmark.tenfold import write_copies


def test_the_vocabulary_grows_even_when_a_short_word_runs_out_of_spellings(write, tmp_path):
    source = write({"a.vtt": "the Aeio is it", "b.vtt": "the oiea is it"})
    write_copies(source, tmp_path / "out", 400)
    texts = [path.read_text().split() for path in (tmp_path / "out").glob("*/*.vtt")]
    assert {(first, *rest) for first, _, *rest in texts} == {("the", "is", "it")}
    assert len({text[1].lower() for text in texts}) == 800 > 5**4
