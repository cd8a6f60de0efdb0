from attestary.api.area import Area
from attestary.api.trails import erasure, proofs, rollback, trails, undo
from attestary.api.trails.scrubbing import resume_erasure
from attestary.domain.trails import events  # noqa: F401  Replay must know them.
from attestary.projections.files.files import files

AREA = Area(
    routes=[trails.route, undo.route, rollback.route, proofs.route, erasure.route],
    read_models=[files],
    followers=[resume_erasure],
)
