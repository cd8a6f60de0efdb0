from attestary.api.agents import login, oauth, tokens
from attestary.api.area import Area
from attestary.projections.agents.agents import agents
from attestary.projections.agents.grants import grants

AREA = Area(routes=[login.route, oauth.route, tokens.route], read_models=[agents, grants])
