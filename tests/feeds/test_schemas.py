import json
import re

import msgspec
from jsonschema_rs import Draft202012Validator

from attestary.domain.log.event import EVENT_TYPES
from attestary.infra.store.codec import decode_entry
from tests.cases.cases import furnished_case
from tests.documents.team import Doc
from tests.feeds.following import feed_of
from tests.log.test_golden_stores import GOLDEN


def validator_of(server, topic):
    components = server.own_contract.document["components"]
    return Draft202012Validator({"$ref": f"#/components/schemas/{topic}", "components": components})


def test_each_type_of_event_has_a_schema_that_its_stored_sample_fits(shared_servers):
    server, checked = shared_servers(None), set()
    for sample in map(json.loads, (GOLDEN / "events.jsonl").read_bytes().splitlines()):
        header, event = decode_entry(sample["header"], sample["payload"], None)
        validator_of(server, header.type).validate(json.loads(msgspec.json.encode(event)))
        checked.add(header.type)
    assert checked == set(EVENT_TYPES)
    document = server.own_contract.document
    assert set(re.findall(r'"#/components/schemas/(.+?)"', json.dumps(document))) <= set(
        document["components"]["schemas"]
    )


def test_the_events_of_a_feed_fit_their_schemas(shared_servers):
    server = shared_servers(None)
    user = server.user()
    case = furnished_case(user)
    doc = Doc(user, "<p>Some words</p>", workspace=case.id)
    doc.comment()
    doc.suggest("Some", "Other")
    shown = [event for event in feed_of(user, case.id) if event["data"] is not None]
    assert len({event["type"] for event in shown}) > 10
    for event in shown:
        validator_of(server, event["type"]).validate(event["data"])
    assert not validator_of(server, "document.created").is_valid({"title": 5})
