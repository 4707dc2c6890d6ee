import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from sdr.index.whoosh.passages import FOLDER, schema
from sdr.index.whoosh.safe_whoosh import index
from sdr.index.whoosh.whoosh_writing import Documents, write_passages

TEXTS = st.lists(st.lists(st.sampled_from(["a", "b", "é", "語", "zoo"]), max_size=30), max_size=6)


def contents(opened):
    with opened.reader() as reader:
        return (
            [*reader.all_stored_fields()],
            [reader.doc_field_length(number, "text") for number in reader.all_doc_ids()],
            {
                term: (info.weight(), [*reader.postings(*term).items_as("frequency")])
                for term, info in reader.iter_from("text", "")
            },
            {term: [*reader.postings(*term).all_ids()] for term in reader.all_terms()},
        )


@given(TEXTS)
def test_the_index_is_what_add_document_would_write(texts):
    names, words = [f"recording {n // 2}" for n in range(len(texts))], [*range(len(texts))]
    with tempfile.TemporaryDirectory() as folder:
        write_passages(Documents.of_texts(texts, names, words), Path(folder))
        usual = index.create_in(folder, schema())
        with usual.writer() as writer:
            for text, name, word in zip(texts, names, words, strict=True):
                writer.add_document(text=text, recording=name, word=word)
        assert contents(index.open_dir(str(Path(folder, FOLDER)))) == contents(usual)
