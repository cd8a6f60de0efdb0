from random import Random

from tests.cases.cases import Case
from tests.cases.walk import random_change


def test_a_case_is_read_as_it_was_at_any_time_under_todays_rights(server, user, ai):
    case, random, then = Case(server.client(user.token, checked=False)), Random(6), {}
    reader = server.user()
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    for _ in range(25):
        random_change(random, case, case.state())
        then[user.events(case.id)[-1]["time"]] = case.ok("GET")
    case.ok("DELETE", f"/people/{reader.id}")

    for time, state in then.items():
        assert case.ok("GET", params={"asOf": time}) == state
    assert case.ok("GET", f"?asOf={time[:-1]}+00:00") == state
    assert case.seen_by(reader).status("GET", params={"asOf": time}) == 403
    assert case.status("GET", params={"asOf": "2001-01-01T00:00:00Z"}) == 404
    assert case.status("GET", params={"asOf": "yesterday"}) == 400
