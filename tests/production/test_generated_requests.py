"""Schemathesis, seeded, on the three OpenAPI contracts and on our own document. EXAMPLES=50 makes it go deeper."""

import json
import os
from urllib.parse import quote

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.cases.cases import furnished_case
from tests.harness.places import SHARED, needs_shared

EXAMPLES = int(os.environ.get("EXAMPLES", "2"))
SEED = int(os.environ.get("SEED", "1"))
# A missing outside service is 503, and an operator has to mend that.
ABSENT_SERVICES = ("Stripe", "Crossref", "STRIPE_", "is not configured", "no AI provider of that name")


class Tenant:
    """A signed-in person with one of everything, so that requests get past "not found"."""

    def __init__(self, server):
        self.user = server.user()
        case, ok = furnished_case(self.user), self.user.ok
        doc = ok("POST", "/docs", {"title": "Generated"})["id"]
        ok("PUT", f"/docs/{doc}/content", {"html": "<p>Some words to work on.</p>"})
        self._ids = case.ids | {
            "visaId": "eb1a",
            "req": quote("Judging"),
            "workspaceId": case.id,
            "userId": self.user.id,
        }
        self._by_prefix = {"docs": doc, "workspaces": case.id, "trails": case.id}

    def real_ids(self, path, names):
        prefix = path.split("/")[1]
        own = {"id": self._by_prefix[prefix], "docId": self._by_prefix["docs"]} if prefix in self._by_prefix else {}
        return {name: value for name, value in (self._ids | own).items() if name in names}


def last_fault(server):
    lines = [json.loads(line) for line in server.log().splitlines() if '"error":"Traceback' in line]
    return lines[-1]["error"][-1500:] if lines else ""


def run_on(server, document):
    # A contract names its maker's host. Every request must go to ours.
    paths = {
        path: {key: part for key, part in item.items() if key != "servers"} for path, item in document["paths"].items()
    }
    schema = schemathesis.openapi.from_dict(document | {"servers": [{"url": server.url}], "paths": paths})
    tenant, sent = Tenant(server), 0
    for operation in (result.ok() for result in schema.get_all_operations()):
        sent += try_operation(server, tenant, operation)
        if operation.method.upper() == "DELETE" or operation.path.endswith(("logout", "erase", "rollback")):
            tenant = Tenant(server)
    return sent


def try_operation(server, tenant, operation):
    requests = []

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(
        st.one_of(operation.as_strategy(), operation.as_strategy(generation_mode=GenerationMode.NEGATIVE)),
        st.integers(0, 5),
    )
    def check(case, chance):
        if chance < 5 and case.path_parameters:
            case.path_parameters.update(tenant.real_ids(operation.path, case.path_parameters))
        response = case.call(base_url=server.url, headers={"Authorization": f"Bearer {tenant.user.token}"})
        requests.append(case)
        is_absence = response.status_code == 503 and any(name in response.text for name in ABSENT_SERVICES)
        assert response.status_code < 500 or is_absence, (
            f"{case.as_curl_command()}\n{response.text}\n{last_fault(server)}"
        )
        # The library's contract words this 400 in its own way, which MCP hosts cannot read.
        is_json_rpc = (operation.path, response.status_code) == ("/mcp", 400)
        if not (is_absence or is_json_rpc):
            case.validate_response(response, checks=[schemathesis.checks.response_schema_conformance])

    check()
    return len(requests)


@needs_shared
@pytest.mark.parametrize("contract", ["cases", "hyperlinker", "library"])
def test_a_contracts_requests_get_no_fault_and_replies_in_its_shapes(shared_servers, ai, contract):
    document = json.loads((SHARED / "contracts" / f"{contract}.openapi.json").read_text())
    assert run_on(shared_servers(None), document) >= len(document["paths"])


def test_our_own_documents_requests_get_no_fault_and_replies_in_its_shapes(shared_servers, postgres, ai):
    server = shared_servers(postgres)
    assert run_on(server, server.own_contract.document) > 235
