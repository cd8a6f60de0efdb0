"""Each guard objects to a break, and lets an addition pass."""

import json

import pytest

from tests.release.command_line import command_breaches
from tests.release.metrics import metric_breaches
from tests.release.python_names import described, name_breaches
from tests.release.recordings import recorded
from tests.release.routes import route_breaches
from tests.release.settings import setting_breaches
from tests.release.shapes import Comparison
from tests.release.store import reply_breaches

TEXT, NUMBER, NULL = {"type": "string"}, {"type": "integer"}, {"type": "null"}
ROUTE = "GET /trails/{id}/proof"


def holding(required=(), **fields):
    return {"type": "object", "properties": fields, "required": list(required)}


def shape_breaches(old, new, is_input):
    """Each lies in a list, behind a reference of another name."""
    comparison = Comparison({"Old": old}, {"New": new}, is_input)
    released, today = ({"type": "array", "items": {"$ref": f"#/{name}"}} for name in ("Old", "New"))
    return [breach.removeprefix("it[]") for breach in comparison.breaches(released, today, "it")]


@pytest.mark.parametrize(
    ("old", "new", "in_a_request", "in_a_reply"),
    [
        (holding(a=TEXT), holding(a=TEXT, b=TEXT), [], []),
        (holding(a=TEXT), holding(), [".a is gone"], [".a is gone"]),
        (holding(), holding(["a"], a=TEXT), [".a is now required"], []),
        (holding(["a"], a=TEXT), holding(a=TEXT), [], [".a may now be left out"]),
        (TEXT, NUMBER, [" can no longer be string"], [" can no longer be string", " can now be integer"]),
        (TEXT, {"anyOf": [TEXT, NULL]}, [], [" can now be null"]),
        ({"enum": ["a"]}, {"enum": ["a", "b"]}, [], []),
        ({"enum": ["a", "b"]}, {"enum": ["a"]}, [" lost the value 'b'"], [" lost the value 'b'"]),
        (TEXT, {"enum": ["a"]}, [" has a stricter enum"], []),
        (TEXT | {"maxLength": 9}, TEXT | {"maxLength": 8}, [" has a stricter maxLength"], []),
        (TEXT | {"maxLength": 9}, TEXT | {"maxLength": 10}, [], []),
        (NUMBER, NUMBER | {"minimum": 0}, [" has a stricter minimum"], []),
        (holding(a=TEXT | {"default": "x"}), holding(a=TEXT | {"default": "y"}), [".a has another default"], []),
        (holding(a={"$ref": "#/Old"}), holding(a={"$ref": "#/New"}), [], []),
    ],
)
def test_shapes(old, new, in_a_request, in_a_reply):
    assert shape_breaches(old, new, is_input=True) == in_a_request
    assert shape_breaches(old, new, is_input=False) == in_a_reply


@pytest.mark.parametrize(
    ("change", "breach"),
    [
        (lambda routes: routes.pop(ROUTE), "is gone"),
        (lambda routes: routes[ROUTE].update(public=True), "is now public"),
        (lambda routes: routes[ROUTE].update(id="other"), "has another operation id"),
        (lambda routes: routes[ROUTE].update(needsBody=True), "now needs a body"),
        (lambda routes: routes[ROUTE]["replies"].pop("200"), "no longer answers 200"),
        (lambda routes: routes[ROUTE]["replies"]["200"].clear(), "200 is no longer application/json"),
        (lambda routes: routes[ROUTE]["parameters"]["properties"].pop("query.from"), "parameters.query.from is gone"),
    ],
)
def test_routes(change, breach):
    today, components = recorded("routes"), recorded("components")
    change(today)
    assert list(route_breaches(recorded("routes"), components, today, components)) == [f"{ROUTE} {breach}"]


def test_a_field_is_followed_through_renamed_components():
    routes, components = recorded("routes"), recorded("components")
    today = json.loads(json.dumps([routes, components]).replace("MerkleProof", "TreeProof"))
    assert list(route_breaches(routes, components, *today)) == []
    del today[1]["TreeProof"]["properties"]["hashes"]
    assert list(route_breaches(routes, components, *today)) == [f"{ROUTE} 200.hashes is gone"]


def test_commands():
    today = recorded("commands")
    today["link"]["--quiet"] = today["serve"]["--no-worker"]
    del today["backup"], today["link"]["-o"]
    today["serve"]["--host"]["default"] = "::"
    today["verify"]["--key"] |= {"required": True, "choices": ["one"]}
    assert list(command_breaches(recorded("commands"), today)) == [
        "backup is gone",
        "link lost -o",
        "serve --host takes other values, or has another default",
        "verify now requires --key",
        "verify --key has fewer choices",
    ]


def test_settings():
    today = recorded("settings") | {"OPTIONAL": TEXT | {"default": ""}, "NEEDED": TEXT}
    del today["SMTP_URL"]
    today["PORT"]["default"] = 80
    assert list(setting_breaches(recorded("settings"), today)) == [
        "settings.PORT has another default",
        "settings.SMTP_URL is gone",
        "settings.NEEDED is now required",
    ]


def test_metrics():
    today = recorded("metrics")
    today["documents"] = today.pop("kacheri_documents_total")
    today["kacheri_jobs_total"]["labels"] = ["state"]
    assert list(metric_breaches(recorded("metrics"), today)) == [
        "kacheri_documents_total is gone",
        "kacheri_jobs_total has another type or other labels",
    ]


@pytest.mark.parametrize(
    ("today", "is_compatible"),
    [
        (lambda a, b=1, added=1, *, c=1: None, True),
        (lambda a=1, b=1, c=1: None, True),
        (lambda a, b, *, c=1: None, False),
        (lambda a, b=1: None, False),
        (lambda a, *, b=1, c=1: None, False),
        (lambda a, added=1, b=1, *, c=1: None, False),
        (lambda a, b=1, *, c=1, added: None, False),
        (lambda renamed, b=1, *, c=1: None, False),
        ("no function", False),
    ],
)
def test_signatures(today, is_compatible):
    released = described("it", lambda a, b=1, *, c=1: None)
    assert (list(name_breaches(released, described("it", today))) == []) == is_compatible


def test_classes():
    class Released:
        def __init__(self, a): ...
        def read(self): ...
        def _hidden(self): ...

    class Today:
        def __init__(self, a, b): ...

    breaches = name_breaches(described("It", Released), described("It", Today))
    assert list(breaches) == ["It was (a) and is now (a, b)", "It.read is gone"]


def test_replies():
    released = {"a": 1, "b": [{"c": True}], "d": [], "e": 1}
    today = {"b": [{"c": 1, "added": 1}], "d": [1], "e": 1}
    assert list(reply_breaches(released, today, "it")) == [
        "it lost a",
        "it b 0 c was True and is now 1",
        "it d was [] and is now [1]",
    ]
