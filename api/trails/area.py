from attestary.api.area import Area
from attestary.api.trails import trails, undo
from attestary.projections.files.files import files

AREA = Area(routes=[trails.route, undo.route], read_models=[files])
