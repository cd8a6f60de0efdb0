from tests.benchmarks.library_accuracy import LONG_OFF_TOPIC, OFF_TOPIC, citations_for, fallbacks_of
from tests.benchmarks.library_collections import pubmedqa
from tests.harness.places import SHARED, needs_shared


@needs_shared
def test_real_questions_find_their_article_and_off_topic_ones_do_not(start_server):
    server = start_server(ATTESTARY_RATE_LIMITS="off")
    done = server.cli("library", "import", str(SHARED / "library" / "articles.jsonl"))
    assert (done.returncode, "1000 added" in done.stdout) == (0, True)
    client, questions = server.client(server.user().token, checked=False), pubmedqa().questions
    firsts = [next((one["pmid"] for one in citations_for(client, text)), None) for text, _ in questions]
    assert sum(first in relevant for first, (_, relevant) in zip(firsts, questions, strict=True)) >= 0.98 * len(firsts)
    assert fallbacks_of(client, OFF_TOPIC + LONG_OFF_TOPIC) >= 0.9
