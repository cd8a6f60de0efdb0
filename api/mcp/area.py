from attestary.api.area import Area
from attestary.api.mcp import server

AREA = Area(routes=[server.route])
