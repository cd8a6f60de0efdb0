from tests.benchmarks.library_accuracy import measure
from tests.harness.places import SHARED, needs_shared


@needs_shared
def test_real_questions_find_their_article_and_off_topic_ones_do_not(start_server):
    server = start_server(ATTESTARY_RATE_LIMITS="off")
    done = server.cli("library", "import", str(SHARED / "library" / "articles.jsonl"))
    assert (done.returncode, "1000 added" in done.stdout) == (0, True)
    right, refused = measure(server)
    assert sum(right) / len(right) >= 0.98
    assert sum(refused) / len(refused) >= 0.9
