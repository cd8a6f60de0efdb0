import json

import pytest

from tests.documents.sockets import heard, open_socket
from tests.documents.team import Doc, units
from tests.fakes.ai import ANSWER, BROKEN_JSON, HANG, MODEL, TRUNCATED, Fails, Says
from tests.fakes.loopback import Reply
from tests.proofs.deeds import act, compose, ended, hashed, health, queue


def test_a_composition_leaves_a_packet_that_hashes_to_its_proof_hash(user, doc, ai):
    made = compose(doc, language="de", systemPrompt="Be a notary.", maxTokens=300, seed=7)
    assert (made["proposalText"], made["provider"], made["model"]) == (ANSWER, "openai", MODEL)
    [asked] = ai.requests
    assert asked.body["seed"] == 7
    assert all(part in asked.text for part in ("Be a notary.", "German", "A cover letter"))

    served = user.get(made["proof"]["path"])
    packet = served.json()
    assert hashed(served.content) == made["proofHash"]
    assert packet["hashes"] == {"input": hashed("A cover letter"), "output": hashed(ANSWER)}
    assert (packet["output"]["text"], packet["meta"]["parameters"]["maxTokens"]) == (ANSWER, 300)
    assert user.events(doc.id)[packet["meta"]["eventIndex"]]["type"] == "proof.recorded"
    entry = user.ok("GET", f"{doc.path}/provenance")[0]
    assert (entry["action"], entry["actor"], entry["details"]["proofHash"]) == (
        "ai:compose",
        user.id,
        made["proofHash"],
    )


def test_headers_choose_the_model_and_an_absent_provider_is_named(user, doc, ai):
    assert user.ok("GET", "/ai/providers")["defaults"] == {"provider": "openai", "model": MODEL}
    path, body = f"{doc.path}/ai/compose", {"prompt": "Hello"}
    user.ok("POST", path, body, headers={"X-AI-Model": "another", "X-AI-Seed": "12"})
    assert (ai.requests[0].body["model"], ai.requests[0].body["seed"]) == ("another", 12)
    for provider, setting in ("anthropic", "ANTHROPIC_API_KEY"), ("dev", "ATTESTARY_DEV"):
        refused = user.post(path, json=body | {"provider": provider})
        assert (refused.status_code, setting in refused.text) == (503, True)
    assert user.status("POST", path, body, headers={"X-AI-Provider": "oracle"}) == 400
    assert user.status("POST", path, {"prompt": " "}) == 400


def test_a_rewrite_counts_utf16_units_and_its_range_follows_the_text(user, doc, ai):
    text, ai.answer = "🙂 Pay the rent now. Thanks.", lambda _: "Settle up."
    order = {"fullText": text, "selection": {"start": 3, "end": 21}, "instructions": "Shorter"}
    made = act(doc, "rewriteSelection", **order)
    assert (made["rewritten"], made["newFullText"]) == ("Settle up. ", "🙂 Settle up. Thanks.")
    assert (made["beforeHash"], made["afterHash"]) == (hashed("Pay the rent now. "), hashed("Settle up. "))
    assert "Thanks" not in ai.requests[0].text

    def spans():
        return [(one["start"], one["end"], one["located"]) for one in user.ok("GET", f"{doc.path}/ai-ranges")["ranges"]]

    assert spans() == [(3, 21, False)]
    doc.put(f"<p>Dear tenant</p><p>{made['newFullText']}</p>")
    assert spans() == [(*doc.span("Settle up."), True)]
    for start, end in (1, 5), (5, 5), (-1, 4), (0, 99):
        assert (
            user.status("POST", f"{doc.path}/ai/rewriteSelection", order | {"selection": {"start": start, "end": end}})
            == 400
        )


def test_a_rewrite_that_breaks_a_constraint_is_refused_and_leaves_no_proof(user, doc, ai):
    order = {"fullText": "Terms:\n- Pay $900\n- Be quiet", "selection": None, "instructions": "Formal"}
    ai.script += [Says("Pay $900 and be quiet."), Says("Conditions:\n- Remit $900\n- Keep the peace")]
    refused = user.post(f"{doc.path}/ai/constrainedRewrite", json=order)
    assert (refused.status_code, "from 3 to 1" in refused.json()["errors"][0]) == (422, True)
    assert user.ok("GET", f"{doc.path}/artifacts")["count"] == 0
    made = act(doc, "constrainedRewrite", **order)
    assert made["newFullText"] == "Conditions:\n- Remit $900\n- Keep the peace"
    assert made["meta"]["proofId"] == made["proofId"]


def test_translation_detection_and_the_generic_actions(user, doc, ai):
    made = act(doc, "translate", text="Hello", targetLanguage="ja")
    assert (made["translatedText"], made["sourceLanguage"], "Japanese" in ai.requests[0].text) == (ANSWER, "auto", True)
    assert user.status("POST", f"{doc.path}/ai/translate", {"text": "Hello"}) == 400

    text, seen = (
        "🙂 Ann owes Anne $50 by May 1.",
        [("name", "Ann"), ("amount", "$50"), ("name", "Bob"), ("date", "May 1")],
    )
    ai.script.append(Says(json.dumps({"fields": [{"type": kind, "value": value, "start": 0} for kind, value in seen]})))
    fields = act(doc, "detectFields", text=text, fieldTypes=["name", "amount"])["fields"]
    assert [(one["value"], one["start"], one["end"]) for one in fields] == [
        ("Ann", 3, 6),
        ("$50", units("🙂 Ann owes Anne "), units("🙂 Ann owes Anne $50")),
    ]
    for bare, values in ('```json\n[{"type": "name", "value": "Anne"}]\n```', ["Anne"]), ("[]", []):
        ai.script.append(Says(bare))
        assert [one["value"] for one in act(doc, "detectFields", text=text)["fields"]] == values

    for action in "summarize", "extract_tasks", "rewrite_for_clarity":
        made = act(doc, action, selectionText="Call the bank.")
        assert (made["action"], made["outputsHash"], made["actor"]) == (action, hashed(ANSWER), user.id)
        assert user.ok("GET", f"{doc.path}/provenance", params={"limit": 1})[0]["id"] == made["provenanceId"]
    assert user.status("POST", f"{doc.path}/ai/sing", {"selectionText": "La"}) == 400


def test_the_eleventh_composition_of_an_hour_is_refused(user, doc, ai):
    replies = [user.post(f"{doc.path}/ai/compose", json={"prompt": "Again"}) for _ in range(11)]
    assert [reply.status_code for reply in replies] == [200] * 10 + [429]
    assert (replies[0].headers["x-ratelimit-remaining"], len(ai.requests)) == ("9", 10)
    assert replies[-1].json()["retryAfter"] == int(replies[-1].headers["retry-after"])
    assert act(doc, "summarize", selectionText="Its budget is another.")["ok"]


def test_a_failing_provider_gives_a_clear_error_and_no_proof(start_server, ai):
    user = start_server(ATTESTARY_AI_TIMEOUT="0.3", **ai.env()).user()
    doc = Doc(user)
    failures = {"ai_timeout": HANG, "ai_rate_limited": Fails(429), "ai_failed": Fails(500)}
    for code, step in (failures | {"ai_malformed": BROKEN_JSON, "ai_truncated": TRUNCATED}).items():
        ai.reset()
        ai.script += [step] * 3
        refused = user.post(f"{doc.path}/ai/summarize", json={"selectionText": "Words"})
        assert (refused.status_code, refused.json()["error"]) == (503, code)
    assert (user.ok("GET", "/artifacts")["count"], health(doc)["status"]) == (0, "unverified")
    [usage] = user.ok("GET", "/ai/watch/providers")["providers"]
    assert (usage["totalCalls"], usage["errorRate"]) == (5, 1)


@pytest.mark.parametrize("cluster", [None])
def test_a_workspace_hears_of_ai_jobs_and_proofs(server, user, ai):
    workspace = user.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    doc = Doc(user, workspace=workspace)
    with open_socket(server, f"/workspace/{workspace}", user.token) as socket:
        proof_id = compose(doc)["proof"]["id"]
        ai.script.append(Fails(401))
        user.post(f"{doc.path}/ai/compose", json={"prompt": "Again"})
        news = [one for one in heard(socket, {"type": "ai:job:error"}) if one["type"].startswith(("ai:", "proof:"))]
    assert {(one["type"], one["docId"], one.get("proofId")) for one in news} == {
        ("ai:job:started", doc.id, None),
        ("proof:added", doc.id, proof_id),
        ("ai:job:finished", doc.id, proof_id),
        ("ai:job:error", doc.id, None),
    }


def parameters_of(doc, made):
    return doc.client.get(made["proof"]["path"]).json()["meta"]["parameters"]


def test_a_proof_has_no_seed_or_temperature_that_anthropic_was_not_sent(start_server, ai):
    doc = Doc(start_server(**ai.env("anthropic")).user())
    parameters = parameters_of(doc, compose(doc, seed=7))
    assert ai.requests[0].body.keys().isdisjoint({"seed", "temperature"})
    assert (parameters["seed"], parameters["temperature"]) == (None, None)


def test_a_proof_has_the_request_that_was_answered_and_a_rerun_repeats_it(user, doc, ai):
    no_room = "This model's maximum context length is 1000 tokens and your request has 100 input tokens"
    answer = {"model": f"{MODEL}-2030", "choices": [{"message": {"content": ANSWER}}]}
    ai.script += [Fails(400, "Unsupported value: 'temperature'"), Fails(400, no_room)]
    ai.script.append(Reply(200, json.dumps(answer).encode()))
    parameters = parameters_of(doc, compose(doc, seed=7))
    assert (parameters["seed"], parameters["temperature"], parameters["maxTokens"]) == (7, None, 900)
    assert ended(user, queue(doc, "verify:compose"))["status"] == "completed"
    *_, answered, again = ai.requests
    assert (len(ai.requests), again.body) == (4, answered.body)


def test_a_proof_has_the_schema_and_the_correction_that_were_added_to_its_prompt(user, doc, ai):
    ai.script += [Says("No fields."), Says('{"fields": []}')]
    act(doc, "detectFields", text="Ada pays $5.")
    [artifact] = user.ok("GET", f"{doc.path}/artifacts")["artifacts"]
    parameters = user.ok("GET", f"{doc.path}/proofs/{artifact['id']}")["meta"]["parameters"]
    assert f"{parameters['system']}\n\n{parameters['user']}" == ai.requests[1].text
    assert parameters["jsonSchema"] == ai.requests[1].schema
