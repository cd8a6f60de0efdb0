from attestary.api.area import Area
from attestary.api.console import pages

AREA = Area(routes=[pages.route])
