import pytest
from msgspec import Struct

from attestary.commands.ports.ai import Prompt, complete_as
from attestary.domain.errors import Unavailable
from attestary.infra.ai.models import ConfiguredModels
from attestary.infra.settings import read_settings
from tests.fakes.ai import ANSWER, BROKEN_JSON, HANG, INPUT_TOKENS, KEY, MODEL, OUTPUT_TOKENS, TRUNCATED, Fails, Says
from tests.fakes.loopback import Reply
from tests.harness.places import clean_environment

PROMPT = Prompt("Be brief.", "Say something.", 100)


class Verdict(Struct):
    score: int


@pytest.fixture
def configured(monkeypatch):
    def build(**environment):
        monkeypatch.setattr("os.environ", clean_environment() | environment)
        return ConfiguredModels(read_settings(), first_backoff=0.001)

    return build


@pytest.fixture(params=["openai", "anthropic", "ollama"])
def models(request, ai, configured):
    return configured(**ai.env(request.param))


def refusal(act):
    with pytest.raises(Unavailable) as caught:
        act()
    return caught.value


def test_a_completion_has_its_text_model_and_tokens(models, ai):
    done = models.complete(PROMPT)
    assert (done.text, done.model, done.input_tokens, done.output_tokens) == (
        ANSWER,
        MODEL,
        INPUT_TOKENS,
        OUTPUT_TOKENS,
    )
    assert ai.requests[0].text == "Be brief.\n\nSay something."


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (Fails(429), "ai_rate_limited"),
        (Fails(500), "ai_failed"),
        (Fails(529), "ai_overloaded"),
        (BROKEN_JSON, "ai_malformed"),
    ],
)
def test_a_passing_fault_is_tried_three_times(models, ai, fault, code):
    ai.script.extend([fault] * 2)
    assert models.complete(PROMPT).text == ANSWER
    ai.script.extend([fault] * 3)
    assert (refusal(lambda: models.complete(PROMPT)).code, len(ai.requests)) == (code, 6)


def test_a_rejected_key_is_not_retried_or_repeated_in_the_error(models, ai):
    ai.script.append(Fails(401, f"Incorrect key {KEY}"))
    error = refusal(lambda: models.complete(PROMPT))
    assert (error.code, KEY in error.message, len(ai.requests)) == ("ai_rejected", False, 1)


def test_a_malformed_answer_is_asked_for_once_more_and_a_cut_one_is_refused(models, ai):
    ai.script.extend([Says('{"score": "high"}'), Says('<think>Hm.</think> Sure: {"score": 3}')])
    verdict, done = complete_as(models, PROMPT, Verdict)
    assert (verdict.score, done.output_tokens) == (3, 2 * OUTPUT_TOKENS)
    ai.script.append(TRUNCATED)
    assert refusal(lambda: complete_as(models, PROMPT, Verdict)).code == "ai_truncated"


def test_a_silent_provider_times_out(ai, configured):
    ai.script.append(HANG)
    assert refusal(lambda: configured(**ai.env(), ATTESTARY_AI_TIMEOUT="0.2").complete(PROMPT)).code == "ai_timeout"


def test_anthropics_spend_cap_is_not_retried(ai, configured):
    ai.script.append(Fails(429, retry_after=None))
    assert refusal(lambda: configured(**ai.env("anthropic")).complete(PROMPT)).code == "ai_quota"
    assert len(ai.requests) == 1


def test_the_stand_in_answers_only_in_development_mode(configured):
    assert refusal(lambda: configured(ATTESTARY_AI_PROVIDER="dev").complete(PROMPT)).code == "ai_unavailable"
    assert "No model was asked" in configured(ATTESTARY_DEV="1").complete(PROMPT).text


@pytest.mark.parametrize(
    ("text", "window"),
    [("Short.", 8192), ("word " * 20_000, 65_536), ("字" * 20_000, 32_768)],
    ids=["short", "English", "Chinese"],
)
def test_ollama_is_asked_for_a_window_that_holds_prompt_and_answer(ai, configured, text, window):
    configured(**ai.env("ollama")).complete(Prompt("Be brief.", text, 4096))
    [body] = [request.body for request in ai.requests]
    assert (body["options"].get("num_ctx"), body.get("shift"), body["truncate"]) == (window, False, False)


WINDOW = "This model's maximum context length is 4096 tokens"


@pytest.mark.parametrize(
    ("complaint", "cap"),
    [
        (
            f"'max_tokens' or 'max_completion_tokens' is too large: 5000. "
            f"{WINDOW} and your request has 96 input tokens",
            4000,
        ),
        (f"{WINDOW}. However, you requested 5096 tokens (96 in the messages, 5000 in the completion).", 4000),
        (f"{WINDOW}. However, you requested 5000 output tokens and your prompt contains at least 1 input tokens", 2500),
        ("max_tokens=5000 cannot be greater than max_model_len=max_total_tokens=4096.", 2048),
        ("max_tokens is too large: 5000. This model supports at most 4096 completion tokens", 4096),
    ],
)
def test_a_cap_that_is_too_large_is_lowered(ai, configured, complaint, cap):
    ai.script.append(Fails(400, complaint))
    assert configured(**ai.env()).complete(Prompt("", "Hello", 5000, seed=7)).text == ANSWER
    first, second = (request.body for request in ai.requests)
    assert second == first | {"max_tokens": cap}


def test_a_prompt_that_leaves_no_room_for_an_answer_is_too_long(ai, configured):
    ai.script.append(Fails(400, f"{WINDOW} and your request has 4090 input tokens"))
    error = refusal(lambda: configured(**ai.env()).complete(Prompt("", "Hello", 5000)))
    assert (error.code, len(ai.requests)) == ("ai_prompt_too_long", 1)


def test_an_answer_that_anthropic_says_broke_the_schema_is_discarded(ai, configured):
    models, broken = configured(**ai.env("anthropic")), Says('{"score": 1}', "off_schema")
    ai.script.extend([broken, Says('{"score": 2}'), *[broken] * 3])
    assert complete_as(models, PROMPT, Verdict)[0].score == 2
    assert refusal(lambda: complete_as(models, PROMPT, Verdict)).code == "ai_malformed"


@pytest.mark.parametrize(
    "headers",
    [{"retry-after": "200.5"}, {"retry-after-ms": "200500"}, {"retry-after-ms": "200500", "retry-after": "1"}],
)
def test_a_wait_past_the_deadline_is_passed_on_and_not_cut_short(models, ai, headers):
    ai.script.append(Reply(429, b"{}", headers))
    error = refusal(lambda: models.complete(PROMPT))
    assert (error.code, error.details, len(ai.requests)) == ("ai_rate_limited", {"retry_after": 201}, 1)
