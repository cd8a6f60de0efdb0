"""Today's code offers all that the release did. docs/compatibility.md has the promise."""

from tests.release.command_line import command_breaches, commands_today
from tests.release.metrics import metric_breaches, metrics_of
from tests.release.python_names import name_breaches, names_today
from tests.release.recordings import RECORDED, recorded
from tests.release.routes import components_in, route_breaches, routes_in
from tests.release.settings import setting_breaches, settings_today


def test_the_released_routes_take_and_give_what_they_did(shared_servers):
    document = shared_servers(None).own_contract.document
    breaches = route_breaches(recorded("routes"), recorded("components"), routes_in(document), components_in(document))
    assert set(breaches) <= {"POST /mcp 202 is no longer application/json"}  # That reply never had a body.


def test_the_released_commands_and_flags_stay():
    assert list(command_breaches(recorded("commands"), commands_today())) == []


def test_the_released_settings_stay():
    assert list(setting_breaches(recorded("settings"), settings_today())) == []


def test_the_released_metrics_stay(shared_servers, ai):
    assert list(metric_breaches(recorded("metrics"), metrics_of(shared_servers(None)))) == []


def test_the_released_python_names_take_the_same_calls():
    assert list(name_breaches(recorded("python"), names_today())) == []


def test_each_promised_python_name_was_recorded():
    lines = [line.split() for line in (RECORDED / "python-names.txt").read_text().splitlines()]
    promised = {f"{module}.{name}" for module, *names in lines for name in names}
    assert promised - recorded("python").keys() == set()
