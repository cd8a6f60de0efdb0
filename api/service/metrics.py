from contextlib import suppress

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import Content
from attestary.domain.errors import Unavailable
from attestary.domain.log.read_model import Reader
from attestary.infra.metrics import store_gauges
from attestary.projections.service.totals import store_totals

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"

route = Routes(DOCUMENTS, "Service")


@route("GET /metrics", allow=anyone, is_probe=True)
def get_metrics(call: Call, reader: Reader) -> Content:
    """The sums over all of this host's processes. While the database is down, its gauges are left out."""
    gauges = []
    with suppress(Unavailable):
        totals = store_totals(reader)
        gauges = store_gauges(documents=totals.documents, proofs=totals.proofs, jobs=totals.jobs)
    return Content(call.services.metrics.exposition(gauges), MEDIA_TYPE)
