from attestary.api.area import Area
from attestary.api.linking import insights, manuscripts, organisations
from attestary.commands.linking.presets import may_undo
from attestary.domain.linking.presets import Presets
from attestary.projections.linking.insights import docs_events
from attestary.projections.linking.jobs import link_jobs, link_usage
from attestary.projections.linking.presets import presets

AREA = Area(
    routes=[manuscripts.route, organisations.route, insights.route],
    read_models=[link_jobs, link_usage, presets, docs_events],
    undo_rights={Presets: may_undo},
)
