import csv
import re

from tests.harness.places import SHARED, needs_shared


def operations(server):
    paths = server.own_contract.document["paths"]
    return [(method.upper(), path, operation) for path in paths for method, operation in paths[path].items()]


@needs_shared
def test_every_operation_of_the_contracts_is_served(shared_servers):
    served = {(method, path) for method, path, _ in operations(shared_servers(None))}
    with (SHARED / "contracts" / "operations.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            assert (row["method"], row["path"]) in served, row


def test_operation_ids_are_unique(shared_servers):
    ids = [operation["operationId"] for _, _, operation in operations(shared_servers(None))]
    assert sorted(ids) == sorted(set(ids))


def test_every_guarded_operation_refuses_an_anonymous_caller(shared_servers):
    server = shared_servers(None)
    guarded = [(method, path) for method, path, operation in operations(server) if operation["security"]]
    assert len(guarded) > 30
    for method, path in guarded:
        assert server.client(checked=False).status(method, re.sub(r"\{\w+\}", "1", path)) == 401, path
