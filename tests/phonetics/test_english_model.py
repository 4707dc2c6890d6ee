from sdr.language import english


def test_the_bundled_model_is_used_wherever_pocketsphinx_is_pointed(monkeypatch, tmp_path):
    expected = english.log_probability("the")
    monkeypatch.setenv("POCKETSPHINX_PATH", str(tmp_path))
    english._model.cache_clear()
    assert english.log_probability("the") == expected > english.RARE
