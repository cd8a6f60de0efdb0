from functools import partial

from attestary.api.area import Area
from attestary.api.library import (
    articles,
    ask,
    checks,
    comments,
    contact,
    curation,
    downloads,
    newsletter,
    posts,
    reactions,
    saved,
    search,
)
from attestary.api.services import Services
from attestary.commands.library.articles import may_undo
from attestary.commands.library.community import may_undo_own
from attestary.commands.library.contact import mail_notice, mail_receipt
from attestary.commands.library.indexing import refill_index
from attestary.commands.library.newsletter import NewsletterMail
from attestary.commands.library.upkeep import LibraryUpkeep
from attestary.commands.ports.followers import Follower
from attestary.domain.library.article import Article
from attestary.domain.library.contact import MessageReceived
from attestary.domain.library.newsletter import IssueQueued, Subscribed
from attestary.domain.library.posts import Post
from attestary.domain.library.reactions import Reactions
from attestary.domain.library.saved import SavedItems
from attestary.infra.background import PeriodicTask
from attestary.infra.library.index import INDEX
from attestary.projections.library import correspondence
from attestary.projections.library.articles import articles as article_rows
from attestary.projections.library.community import community_posts, community_reactions
from attestary.projections.library.rules import library_rules
from attestary.projections.library.saved import saved_items

_MODULES = (ask, articles, search, curation, downloads, checks, contact, newsletter, posts, comments, reactions, saved)


def _followers(services: Services) -> list[Follower]:
    settings, mailer = services.settings, services.mailer
    mail = NewsletterMail(mailer=mailer, pseudonyms=services.keyring, public_url=settings.public_url)

    def notify_operator(event: MessageReceived) -> None:
        mail_notice(services.store.reader, event, contact_email=settings.contact_email, mailer=mailer)

    return [
        Follower("contact_notice", MessageReceived, notify_operator),
        Follower("contact_receipt", MessageReceived, partial(mail_receipt, mailer=mailer)),
        Follower("welcome_mail", Subscribed, lambda event: mail.welcome(services.store.reader, event)),
        Follower("newsletter_mail", IssueQueued, lambda event: mail.deliver(services.store.reader, event)),
    ]


AREA = Area(
    routes=[module.route for module in _MODULES],
    read_models=[
        article_rows,
        library_rules,
        community_posts,
        community_reactions,
        saved_items,
        correspondence.contact_messages,
        correspondence.subscribers,
        correspondence.newsletters,
    ],
    followers=_followers,
    undo_rights={**dict.fromkeys((Post, Reactions, SavedItems), may_undo_own), Article: may_undo},
    tasks=lambda services: [PeriodicTask("library", 0.5, LibraryUpkeep(services.library).run, threads=1)],
    caches=[INDEX],
    refill_caches=lambda services: refill_index(services.library),
)
