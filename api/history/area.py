from attestary.api.area import Area
from attestary.api.history import audit, changes, holds, reports
from attestary.projections.workspaces.holds import legal_holds

AREA = Area(routes=[changes.route, reports.route, audit.route, holds.route], read_models=[legal_holds])
