from attestary.api.area import Area
from attestary.api.profiles import profile_of
from attestary.api.services import Services
from attestary.api.workspaces import invites, members, workspaces, wrapped
from attestary.commands.ports.followers import Follower
from attestary.commands.workspaces.invites import mail_invite
from attestary.commands.workspaces.undo import may_undo
from attestary.domain.workspaces.invite import InviteSent
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.workspaces.invites import invites as invite_rows
from attestary.projections.workspaces.members import members as member_rows
from attestary.projections.workspaces.workspaces import workspaces as workspace_rows


def _followers(services: Services) -> list[Follower]:
    settings, own_page = services.settings, profile_of(services.settings).invite_page
    page = settings.site() + own_page if own_page else f"{settings.console_site()}/#/invites"

    def send(event: InviteSent) -> None:
        mail_invite(services.store.reader, event, page=page, tokens=services.tokens, mailer=services.mailer)

    return [Follower("invite_mail", InviteSent, send)]


AREA = Area(
    routes=[workspaces.route, members.route, invites.route],
    documents_web_routes=[wrapped.route],
    read_models=[workspace_rows, member_rows, invite_rows],
    undo_rights={Workspace: may_undo},
    followers=_followers,
)
