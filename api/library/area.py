from attestary.api.area import Area
from attestary.api.library import (
    articles,
    ask,
    checks,
    comments,
    contact,
    mail,
    newsletter,
    posts,
    reactions,
    saved,
    search,
)
from attestary.api.library.indexing import refill_index
from attestary.api.mcp import server as mcp
from attestary.commands.library.community import may_undo_own
from attestary.domain.library.posts import Post
from attestary.domain.library.reactions import Reactions
from attestary.domain.library.saved import SavedItems
from attestary.infra.library.index import INDEX
from attestary.projections.library import correspondence
from attestary.projections.library.articles import articles as article_rows
from attestary.projections.library.community import community_posts, community_reactions
from attestary.projections.library.rules import library_rules
from attestary.projections.library.saved import saved_items

_MODULES = (ask, articles, search, checks, mcp, contact, newsletter, posts, comments, reactions, saved)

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
    followers=[mail.contact_notice, mail.contact_receipt, mail.welcome_mail, mail.newsletter_mail],
    undo_rights=dict.fromkeys((Post, Reactions, SavedItems), may_undo_own),
    caches=[INDEX],
    refill_caches=refill_index,
    streams_of_address=correspondence.streams_of_address,
)
