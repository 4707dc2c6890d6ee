"""The domain dictionary and the user's n-gram models."""

import math

import pytest

from sdr.correctors.domain import read_domain
from sdr.errors import InputError
from sdr.language.backoff import END, BackoffModel, count_ngrams
from sdr.language.count_files import read_ngram_model

ARPA = r"""\data\
ngram 1=2

\1-grams:
-1 Low -0.5
-2 fare

\2-grams:
-0.3 low fare
\end\
"""


@pytest.fixture
def file(tmp_path):
    def holding(text):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        return tmp_path / "file"

    return holding


@pytest.mark.parametrize("history", [(), ("a",), ("a", "b"), ("c", "c"), ("unseen",)])
def test_probabilities_add_up_after_any_history(history):
    model = BackoffModel.from_counts(count_ngrams(["abc", "abb", "ca"], 3))
    chances = [math.exp(model.log_probability(word, history)) for word in [*"abc", END]]
    assert sum(chances) == pytest.approx(1)


def test_an_arpa_model_backs_off(file):
    model = read_ngram_model(file(ARPA), 5, [])
    logs = [model.log_probability(word, ("a", "low")) / math.log(10) for word in ("fare", "low")]
    assert logs == pytest.approx([-0.3, -1.5])


@pytest.mark.parametrize(
    "text", ["a b c d x\t9\nz b c d y\t20\n", "A b c d x.\n" * 9 + "Z b c d y.\n" * 20]
)
def test_the_fifth_word_back_counts(file, text):
    model = read_ngram_model(file(text), 5, [])
    assert model.log_probability("x", tuple("abcd")) > model.log_probability("y", tuple("abcd"))
    assert model.log_probability("x", tuple("qbcd")) < model.log_probability("y", tuple("qbcd"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ARPA.replace("-2 fare", "fare"), "line 6: 'fare' is not an ARPA 1-gram"),
        (ARPA[:-6], "stops before"),
        ("a 1\nb 2\nc\n", "line 3: 'c' has no count"),
        ("...", "holds no words"),
    ],
)
def test_a_broken_model_is_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_ngram_model(file(text), 5, [])


@pytest.mark.parametrize(
    "text",
    ["city\tYork\ncity\tNew York\n", '\ufeffPhrase,Class\r\nYork,City\r\n\r\n"New York",City\r\n'],
)
def test_the_longest_phrase_of_the_domain_is_found(file, text):
    domain = read_domain(file(text), [])
    assert list(domain.find(("new", "york", "or", "york"))) == [(0, 2, "city"), (3, 4, "city")]


@pytest.mark.parametrize(
    ("text", "message"), [("city\tYork\nLeeds\n", "line 2"), ("class\tphrase\n", "holds no phrase")]
)
def test_a_broken_domain_is_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_domain(file(text), [])
