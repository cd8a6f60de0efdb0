from attestary.commands.context import Context
from attestary.commands.trails.timestamps import stamp_trail
from attestary.domain.accounts.caller import person
from attestary.infra.timestamps.authority import HttpTimeAuthority
from tests.fakes.timestamps import FakeAuthority


def tell_timestamp(server, owner, trail):
    """From this process, since a server with an authority would stamp other trails whenever it starts."""
    with FakeAuthority(server.folder / "authority") as fake, server.services() as services:
        context = Context(services.store, person(owner.id))
        stamp_trail(context, trail, signing=services.signing, authority=HttpTimeAuthority(fake.url))
