from attestary.api.area import Area, Chore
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
    writing,
)
from attestary.api.proofs.sweeping import LOOK_SECONDS, Nightly
from attestary.commands.proofs.undo import UNDO_RIGHTS
from attestary.projections.proofs.artifacts import deleted_artifacts, proof_checks
from attestary.projections.proofs.proofs import proofs
from attestary.projections.proofs.provenance import model_failures, provenance_entries
from attestary.projections.proofs.reports import reports as report_rows

AREA = Area(
    routes=[
        writing.route,
        rewriting.route,
        fields.route,
        exports.route,
        imports.route,
        packets.route,
        provenance.route,
        trust.route,
        watch.route,
        intelligence.route,
        reverifying.route,
        reports.route,
        artifacts.route,
    ],
    read_models=[proofs, proof_checks, deleted_artifacts, provenance_entries, model_failures, report_rows],
    undo_rights=UNDO_RIGHTS,
    chores=[Chore(LOOK_SECONDS, lambda services: services.part(Nightly).look())],
)
