from attestary.api.area import Area
from attestary.api.proofs import (
    artifacts,
    exports,
    fields,
    imports,
    intelligence,
    packets,
    provenance,
    reports,
    reverifying,
    rewriting,
    trust,
    watch,
    word,
    writing,
)
from attestary.api.services import Services
from attestary.commands.proofs.reports import NightlyReport
from attestary.commands.proofs.undo import UNDO_RIGHTS
from attestary.infra.background import PeriodicTask
from attestary.projections.negotiation.exchanges import word_exchanges
from attestary.projections.proofs.artifacts import deleted_artifacts, proof_checks
from attestary.projections.proofs.proofs import proofs
from attestary.projections.proofs.provenance import model_failures, provenance_entries
from attestary.projections.proofs.reports import reports as report_rows


def _tasks(services: Services) -> list[PeriodicTask]:
    nightly = NightlyReport(services.store, files=services.files, leases=services.leases, metrics=services.metrics)
    return [PeriodicTask(name="nightly", seconds=60, run=nightly.write_if_due, threads=1)]


AREA = Area(
    routes=[
        writing.route,
        rewriting.route,
        fields.route,
        exports.route,
        imports.route,
        word.route,
        packets.route,
        provenance.route,
        trust.route,
        watch.route,
        intelligence.route,
        reverifying.route,
        reports.route,
        artifacts.route,
    ],
    read_models=[
        proofs,
        proof_checks,
        deleted_artifacts,
        provenance_entries,
        model_failures,
        report_rows,
        word_exchanges,
    ],
    undo_rights=UNDO_RIGHTS,
    tasks=_tasks,
)
