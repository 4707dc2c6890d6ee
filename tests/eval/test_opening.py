"""The report's first sentences, and references as people make them."""

from sdr.eval import evaluate


def test_the_report_opens_with_gain_cost_and_threshold(archive_of, write, scores):
    scores["tartu"] = {"tattoo": 0.9, "tar to": 0.4}
    archive = archive_of({"a.txt": "we are in tattoo now and we sell the tar to the navy in Tartu"})
    said = write({"a.txt": "we are in Tartu now and we sell the tar to the navy in Tartu"}, "said")
    report = evaluate(archive, said, queries=["Tartu"])
    assert "found 1 of those (100%), at the cost of 1 false hit" in report.summary
    assert "--threshold 0.9 does best" in report.summary
    assert str(report).startswith("The references have 2 mentions")
    assert report.summary in report.to_html()


def test_digits_are_no_error_and_an_empty_reference_is_left_out(archive_of, write):
    archive = archive_of({"a.txt": "Oslo paid 50 men $4 million, up 25%", "b.txt": "no more"})
    text = "Oslo paid fifty men four million dollars, up twenty-five per cent"
    report = evaluate(archive, write({"a.txt": text, "b.txt": "\n"}, "said"), queries=["Oslo"])
    assert report.error_rates["word_error_rate"].tolist() == [0, 0]
    assert "b.txt: the reference is empty" in report.warnings[0]
