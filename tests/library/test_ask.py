import json
from uuid import uuid4

import pytest

from tests.fakes.ai import Fails, Says
from tests.library.samples import ARTICLES, RULES, VACCINES, import_articles, load_rules

QUESTION = {"message": "Do vaccines freeze during storage in clinic refrigerators?"}
SSE = {"Accept": "text/event-stream"}


def streamed(response):
    assert response.headers["content-type"] == "text/event-stream"
    answer, done, rest = response.text.split("\n\n")
    assert (done, rest) == ("data: [DONE]", "")
    return json.loads(answer.removeprefix("data: "))


def test_without_a_model_the_answer_quotes_what_it_cites(server, user):
    reply = user.ok("POST", "/api/ask", QUESTION)
    first = reply["citations"][0]
    assert (first["pmid"], reply["fallback"], reply["mode"]) == ("101", False, "quoted")
    assert first["passage"] in VACCINES["abstract"]
    assert reply["answer"].startswith("“In 15% of them, vaccines froze during storage.” [1]")
    assert streamed(user.post("/api/ask", json=QUESTION, headers=SSE)) == reply
    assert streamed(server.client().post("/api/ask", json=QUESTION)) == reply


def test_small_talk_around_a_question_does_not_get_it_declined(user):
    chat = "Hello, my supervisor wants a summary by Friday and I am lost. {message} Any pointers would be lovely!"
    first = user.ok("POST", "/api/ask", {"message": chat.format(**QUESTION)})["citations"][0]
    assert (first["authors"], first["year"]) == ("Müller, Jörg; O'Neil, Ann", 1992)


def test_what_the_library_cannot_answer_gets_the_fallback(user):
    for message in "Who won the world cup in the rainy season of 1966 in England?", "Do magnets cure hiccups?", "??":
        reply = user.ok("POST", "/api/ask", {"message": message})
        assert (reply["fallback"], reply["citations"]) == (True, [])
    for body in {}, {"message": "a"}, {"message": "a" * 501}, {"message": 7}:
        assert user.status("POST", "/api/ask", body) == 400


def test_the_capabilities_and_the_sandbox_are_open(server):
    anyone = server.client()
    described = anyone.get("/api/ask")
    assert (described.json()["endpoint"], described.headers["cache-control"]) == ("/api/ask", "public, max-age=3600")
    reply = anyone.post("/api/ask/sandbox", content=b"not even JSON")
    assert (reply.headers["x-sandbox"], reply.json()["sandbox"]) == ("true", True)
    assert streamed(anyone.post("/api/ask/sandbox", headers=SSE)) == reply.json()
    assert anyone.ok("POST", "/api/ask?mode=sandbox") == reply.json()


@pytest.fixture(scope="module")
def with_model(shared_servers):
    """It also has rate limits."""
    server = shared_servers(None)
    assert import_articles(server, ARTICLES).returncode == load_rules(server, RULES).returncode == 0
    return server


def test_quotas_are_daily_and_a_replay_is_free(with_model, ai):
    user, body, key = with_model.user(), {"message": "Who painted it?"}, {"Idempotency-Key": uuid4().hex}
    first, again = (user.post("/api/ask", json=body, headers=key) for _ in range(2))
    assert (first.headers["ratelimit-remaining"], again.headers["idempotency-replayed"]) == ("19", "true")
    assert [user.status("POST", "/api/ask", body) for _ in range(20)] == [200] * 19 + [429]
    refused = with_model.client(user.ok("POST", "/api-keys")["key"]).post("/api/ask", json=body)
    assert (refused.json()["error"], int(refused.headers["retry-after"]) <= 86400) == ("rate_limited", True)
    assert [with_model.client().status("POST", "/api/ask", body) for _ in range(3)] == [200, 200, 429]


def test_a_models_answer_is_kept_only_if_it_cites_what_was_retrieved(with_model, ai):
    user, question = with_model.user(), {"message": "Refrigerator temperatures and vaccines in clinics"}

    def answer_to(*steps):
        ai.script.extend(steps)
        return user.ok("POST", "/api/ask", question)

    retrieved = answer_to(Says("Both matter [1, 2]."))["citations"]
    written = answer_to(Says("Only this matters [2]."))
    assert (written["answer"], written["citations"]) == ("Only this matters [1].", retrieved[1:])
    assert answer_to(Says("NO_ANSWER"))["fallback"] is True
    for text in "Trust me.", "See [7].", "See https://example.org/made-up [1].", "It is a Miracle-cure [1].":
        assert answer_to(Says(text))["mode"] == "quoted"
    assert answer_to(Fails(400))["citations"] == retrieved
