import numpy as np
import pytest

from sdr.errors import SdrError
from sdr.eval.fitting.letter_to_sound import error_rates, fit, loss_and_gradients, split_dictionary
from sdr.phonetics.dictionary import dictionary_pronunciations
from sdr.phonetics.letter_alignment import align_letters
from sdr.phonetics.letter_to_sound import MODEL_PATH, LetterToSound, bundled_model
from sdr.phonetics.phones import decode, encode


@pytest.fixture(scope="module")
def split():
    return split_dictionary()


def test_error_rates_on_words_held_out_of_fitting(split):
    words = split[1]
    phone_errors, word_errors = error_rates(words, [[g] for g in bundled_model().best(words)])
    assert len(words) > 6000
    assert phone_errors < 0.08
    assert word_errors < 0.32


def test_forms_of_a_word_stay_on_one_side_of_the_split(split):
    fitted, held_out = map(set, split)
    for ending in ("", "s", "'s", "s'"):
        assert not {word + ending for word in held_out} & fitted
        assert not {word + ending for word in fitted} & held_out


def test_error_rates_take_the_closest_variant():
    guesses = [[encode("Y UW EH S")], [encode("K AE P")]]
    assert error_rates(["us", "cat"], guesses) == pytest.approx((1 / 7, 1 / 2))


def test_invented_words_in_the_order_given():
    guesses = bundled_model().best(["zlick", "shrapping", "phlox", "zlick"])
    assert list(map(decode, guesses)) == ["Z L IH K", "SH R AE P IH NG", "F L AA K S", "Z L IH K"]
    assert bundled_model().best([]) == []


def test_n_best_offers_different_readings():
    guesses = list(map(decode, bundled_model().n_best("zow", 3)))
    assert len(set(guesses)) == 3
    assert set(guesses[:2]) == {"Z AW", "Z OW"}


def test_letters_take_zero_to_two_phones(split):
    entries = [(word, dictionary_pronunciations(word)[0]) for word in [*split[0][::40], "knox"]]
    aligned = dict(align_letters([*entries, ("w", dictionary_pronunciations("w")[0])]))
    assert list(map(decode, aligned["knox"])) == ["", "N", "AA", "K S"]
    assert "w" not in aligned


def test_gradients_agree_with_finite_differences():
    random = np.random.default_rng(1)
    shapes = [(5, 2), (6, 4), (4, 3), (4,), (3,)]
    parameters = [random.normal(size=shape) for shape in shapes]
    model = LetterToSound([b"", b"\0", b"\1"], parameters[0], parameters[1:3], parameters[3:])
    batch = random.integers(5, size=(8, 3)), random.integers(3, size=8)
    loss, gradients = loss_and_gradients(model, *batch)
    for parameter, gradient in zip(parameters, gradients, strict=True):
        nudge = 1e-7 * random.normal(size=parameter.shape)
        parameter += nudge
        change = loss_and_gradients(model, *batch)[0] - loss
        parameter -= nudge
        assert change == pytest.approx((gradient * nudge).sum(), rel=1e-3)


def test_a_small_fit_learns_and_survives_saving(split, tmp_path):
    fit(split[0][::40], epochs=3).save(tmp_path / "model.npz")
    words = split[1][::20]
    guesses = LetterToSound.load(tmp_path / "model.npz").best(words)
    assert error_rates(words, [[guess] for guess in guesses])[0] < 0.3


def test_another_format_is_refused(tmp_path):
    np.savez(tmp_path / "model.npz", version=99)
    with pytest.raises(SdrError, match="format 99"):
        LetterToSound.load(tmp_path / "model.npz")


def test_the_bundled_file_is_small():
    assert MODEL_PATH.stat().st_size < 1_500_000
