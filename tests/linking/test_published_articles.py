import pytest

from tests.benchmarks.linking_accuracy import CORPUS, score


@pytest.mark.skipif(not CORPUS.exists(), reason="the corpus of published articles (../shared/linking) is absent")
def test_links_agree_with_the_publishers_own() -> None:
    scores = score(CORPUS)
    precision, recall, _ = scores.pop("figures and tables")
    assert min(precision, recall) >= 0.97
    assert scores.keys() == {"author-year", "number", "superscript"}
    for style, (precision, recall, _) in scores.items():
        assert precision >= 0.99, style
        assert recall >= 0.98, style
