from collections.abc import Iterator

import pytest

from attestary.infra.crossref.client import Crossref
from attestary.infra.crossref.transport import Patience
from attestary.infra.memory_scratch import MemoryScratch
from tests.fakes.crossref import FakeCrossref


@pytest.fixture
def server() -> Iterator[FakeCrossref]:
    with FakeCrossref() as fake:
        yield fake


@pytest.fixture
def scratch() -> MemoryScratch:
    return MemoryScratch()


@pytest.fixture
def catalog(server: FakeCrossref, scratch: MemoryScratch) -> Crossref:
    return Crossref(server.url, "editor@example.org", scratch, Patience(backoff=0.001))
