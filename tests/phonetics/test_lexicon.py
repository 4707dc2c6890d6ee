import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.errors import InputError
from sdr.phonetics.dictionary import dictionary_pronunciations, dictionary_words
from sdr.phonetics.lexicon import Lexicon, read_lexicon
from sdr.phonetics.phones import decode, encode
from sdr.transcripts.tokens import tokens_of

KHERSON = "K EH R S AA N"


def said(token, own=None, guesses=1):
    lexicon = Lexicon({word: [encode(phones)] for word, phones in (own or {}).items()})
    return list(map(decode, lexicon.pronounce([token], guesses)[0]))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "names.dict").write_bytes(text.encode(encoding))
        entries = read_lexicon(tmp_path / "names.dict")
        return {word: list(map(decode, variants)) for word, variants in entries.items()}

    return read


def test_the_dictionary_is_sorted_as_bisection_needs():
    words = dictionary_words()
    assert len(words) > 120_000
    assert words == sorted(words)
    assert all(map(dictionary_pronunciations, words))


def test_own_entries_come_before_the_dictionary_s_variants():
    assert said("us") == ["AH S", "Y UW EH S"]
    assert said("us", {"us": "Y UW EH S"}) == ["Y UW EH S", "AH S"]
    assert said("kherson", {"kherson": KHERSON}, guesses=3) == [KHERSON]


def test_knows_only_listed_words():
    lexicon = Lexicon({"kherson": [encode(KHERSON)]})
    tokens = ["khartoum", "kherson", "zlick", "19", "", "us(2)"]
    assert list(filter(lexicon.knows, tokens)) == ["khartoum", "kherson"]


@pytest.mark.parametrize(
    ("token", "first"),
    [
        ("khartoum's", "K AA R T UW M Z"),
        ("zlick's", "Z L IH K S"),
        ("zlix's", "Z L IH K S IH Z"),
        ("19", "N AY N T IY N"),
        ("2020", "T W EH N T IY T W EH N T IY"),
        ("3rd", "TH ER D"),
        ("0th", "Z IH R OW TH"),
        ("90s", "N AY N T IY Z"),
        ("q3", "K Y UW TH R IY"),
        ("5g", "F AY V JH IY"),
        ("a4", "EY F AO R"),
        ("b2b", "B IY T UW B IY"),
        ("web3", "W EH B TH R IY"),
        ("zlick2", "Z L IH K T UW"),
        ("q3's", "K Y UW TH R IY Z"),
        ("kpi", "K EY P IY AY"),
        ("kpis", "K EY P IY AY Z"),
        ("etfs", "IY T IY EH F S"),
        ("jpmorgan", "JH EY P IY M AO R G AH N"),
        ("usmca", "Y UW EH S EH M S IY EY"),
        ("zlick", "Z L IH K"),
    ],
)
def test_unlisted_tokens(token, first):
    assert not Lexicon().knows(token)
    assert said(token)[0] == first


def test_short_tokens_are_spelled_and_also_said_if_they_can_be():
    assert said("xkcd") == ["EH K S K EY S IY D IY"]
    assert said("zib") == ["Z IY AY B IY", "Z IH B"]
    assert said("zibe") == ["Z AY B", "Z IY AY B IY IY"]


def test_own_entries_reach_possessives_and_plurals():
    assert said("kherson's", {"kherson": KHERSON}) == [f"{KHERSON} Z"]
    assert said("zqls", {"zql": "Z IY K W AH L"}) == ["Z IY K W AH L Z"]


def test_an_own_phrase_teaches_its_unlisted_words():
    own = {"nova kakhovka": "N OW V AA K AA HH OW F K AA"}
    assert said("kakhovka", own) == ["K AA HH OW F K AA"]
    assert said("nova", own) == said("nova")


def test_guesses():
    assert len(said("zaporizhzhia", guesses=4)) == 4
    assert said("cat", guesses=4) == ["K AE T"]
    first, _ = Lexicon().guess("cat", 2)
    assert decode(first) == "K AE T"
    assert Lexicon().guess("q3", 2) == Lexicon().guess("", 2) == Lexicon().guess("cat", 0) == []


@pytest.mark.parametrize("token", ["", "херсон", "東", "ab" * 50, "7" * 100])
def test_tokens_without_a_pronunciation(token):
    assert said(token) == []


@given(st.text("aeiknrsthd0129' ", max_size=40), st.integers(1, 3))
def test_every_english_token_has_distinct_pronunciations(text, guesses):
    tokens = tokens_of(text)
    for token, variants in zip(tokens, Lexicon().pronounce(tokens, guesses), strict=True):
        assert variants and all(variants), token
        assert len(set(variants)) == len(variants)


@pytest.mark.parametrize(
    "text",
    [
        ";;; CMUdict\nKHERSON  K EH0 R S AA1 N\n",
        "kherson K EH R S AA N # a city\n\nkherson(2) K EH R S AA N",
        "!SIL SIL\n<unk> SPN\n[noise] NSN\n++UM++ +UM+\nkherson 1.0 K_B EH1_I R_I S_I AA_I N_E\n",
        "kherson 1.0\tK EH R S AA N\n",
        "kherson 1 0.2 1.1 0.9 K EH R S AA N sil\n",
        "Khersón\tk eh r s aa n\t\r\n",
        'word,pronunciation\r\n"Kherson","K EH R S AA N"\r\n,\r\n',
        "Kherson;0,5;K;EH;R;S;AA;N;;\n",
    ],
)
def test_layouts_of_a_lexicon_file(read, text):
    assert read(text) == {"kherson": [KHERSON]}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_of_spreadsheets(read, encoding):
    assert read(f"Kherson\t{KHERSON}\r\n", encoding) == {"kherson": [KHERSON]}


def test_probabilities_order_the_variants(read):
    assert read("ula 0.2 UW L AX\nula 0.8 Y UW L AH\n") == {"ula": ["Y UW L AH", "UW L AH"]}


def test_words_are_read_as_tokens(read):
    entries = read("U.N. Y UW EH N\nAl-Ula AE L UW L AH\n1,000 G R AE N D\n")
    assert list(entries) == ["un", "al ula", "1000"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cat K AE T\nkherson KH EH R\n", r"names\.dict, line 2: 'KH' is not one of .* Write a"),
        ("kherson\n", r"names\.dict, line 1: 'kherson' has no phones"),
        ("# nothing yet\n", r"names\.dict holds no pronunciations"),
    ],
)
def test_a_bad_lexicon_file(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_missing_lexicon_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.dict"):
        read_lexicon(tmp_path / "absent.dict")
