"""A job draws on the same budget as the request that it stands for."""

from attestary.commands.ports.limits import Limit

EXPORTING = Limit("exports", 600, 600)
IMPORTING = Limit("imports", 600, 600)
COMPOSITIONS = Limit("ai compose", 10, 3600)
