from attestary.api.library.importing import Importer
from attestary.commands.billing.payments import take_notice
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.notices import CheckoutNotice, SubscriptionNotice
from attestary.domain.library.newsletter import Issue
from attestary.domain.library.rules import Fact, Rulebook, Rules
from attestary.infra.library.formats.rows import Row
from tests.library.samples import ARTICLES


def tell_library(server, owner, member, marker):
    """Gives the store a stream of each kind that the library has. Only what dies with the owner bears the marker."""
    post = owner.ok("POST", "/api/community/posts", {"body": marker})["post"]["id"]
    theirs = member.ok("POST", "/api/community/posts", {"body": "Hello"})["post"]["id"]
    owner.ok("POST", "/api/community/comments", {"postId": theirs, "content": marker})
    member.ok("POST", "/api/community/reactions", {"targetType": "post", "targetId": post, "emoji": "👏"})
    owner.ok("POST", "/api/saved", {"article": {"slug": "pmid-101", "note": marker}})
    owner.ok("POST", "/api/newsletter/subscribe", {"email": owner.email})
    owner.ok("POST", "/api/contact/submit", {"name": marker, "email": owner.email, "message": f"A word from {marker}"})

    def as_operator(work):
        work.load(Rulebook, "system").replace(Rules(facts=(Fact("tides", "There are 2 tides a day."),)))
        work.load(Issue, "system", post).write("News", "There is none.", 0)
        take_notice(work, CheckoutNotice(f"pi_{post}", owner.id, 100, "pending", 100, "usd"), owner.id)
        take_notice(work, SubscriptionNotice(f"sub_{post}", owner.id, "active", 1), owner.id)

    with server.services() as services:
        services.store.change(SYSTEM, as_operator)
        Importer(services, print).take(Row(1, list(article.items())) for article in ARTICLES)
