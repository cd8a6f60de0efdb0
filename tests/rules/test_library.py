import pytest

from attestary.domain.library.article import (
    Article,
    ArticleAdded,
    ArticleMerged,
    ArticleReinstated,
    ArticleRetracted,
    ArticleRevised,
)
from attestary.domain.library.contact import ContactMessage, MessageReceived, checked_message
from attestary.domain.library.newsletter import Issue, IssueWritten, Subscribed, Subscriber, Unsubscribed
from attestary.domain.library.posts import LONGEST_COMMENT, Post, Posted, PostEdited, PostRemoved, Writing
from attestary.domain.library.reactions import Reacted, Reactions
from attestary.domain.library.record import Record
from attestary.domain.library.rules import Fact, Rulebook, Rules, RulesLoaded
from attestary.domain.library.saved import MOST_ITEMS, ItemSaved, ItemUnsaved, SavedItem, SavedItems
from tests.rules.scenario import KEY, NOW, given

OTTERS = Record(title="Otters hold hands", year=2007)
HELLO = Writing("discussion", "Hello")


def added(record):
    return ArticleAdded(KEY, f"otters-hold-hands-{KEY}", record)


def saved(slug):
    return SavedItem(slug, saved_at=NOW, article={"slug": slug})


def test_a_newer_source_replaces_only_what_it_knows():
    article = given(Article).when(Article.describe, OTTERS).then(added(OTTERS))
    article.when(Article.describe, Record(year=2007)).then_nothing()
    later = Record(title=OTTERS.title, year=2008)
    article.when(Article.describe, Record(year=2008)).then(ArticleRevised(KEY, later, previous=OTTERS))
    article.when(Article.describe, OTTERS).then_nothing()


def test_an_article_is_retracted_once_and_can_be_reinstated():
    article = given(Article, added(OTTERS)).when(Article.set_retracted, True).then(ArticleRetracted(KEY))
    article.when(Article.set_retracted, True).then_nothing()
    article.when(Article.set_retracted, False).then(ArticleReinstated(KEY))


def test_a_merge_fills_the_gaps_and_keeps_a_retraction():
    other = given(Article, added(Record(title="Otters", journal="Kelp")), ArticleRetracted(KEY))
    merged = Record(title=OTTERS.title, year=2007, journal="Kelp")
    article = given(Article, added(OTTERS)).when(Article.absorb, other.aggregate)
    article.then(ArticleRevised(KEY, merged, previous=OTTERS), ArticleRetracted(KEY))
    assert other.history[-1] == ArticleMerged(KEY, into=KEY)


def test_an_article_is_saved_and_unsaved_once():
    items = given(SavedItems).when(SavedItems.remove, saved("otters")).then_nothing()
    items.when(SavedItems.add, saved("otters")).then(ItemSaved(saved("otters")))
    items.when(SavedItems.add, saved("otters")).then_nothing()
    items.when(SavedItems.remove, saved("otters")).then(ItemUnsaved(saved("otters")))


def test_saved_articles_are_limited():
    items = given(SavedItems, *(ItemSaved(saved(str(number))) for number in range(MOST_ITEMS)))
    items.when(SavedItems.add, saved("otters")).then_refused("too_many_saved")


def test_subscribing_or_leaving_twice_records_nothing():
    subscriber = given(Subscriber, Subscribed("ada@example.org", "https://example.org"))
    subscriber.when(Subscriber.subscribe, "ada@example.org", "https://example.org").then_nothing()
    subscriber.when(Subscriber.unsubscribe).then(Unsubscribed())
    subscriber.when(Subscriber.unsubscribe).then_nothing()


def test_a_newsletter_needs_text():
    given(Issue).when(Issue.write, "News", " ", recipients=2).then_refused("invalid_text")
    given(Issue).when(Issue.write, "News", " Tides ", recipients=2).then(IssueWritten("News", "Tides", 2))


def test_a_contact_message_is_recorded_as_it_was_checked():
    fields = checked_message(" Ada ", "Ada@Example.org", "A word of thanks ", category="")
    message = given(ContactMessage).when(ContactMessage.receive, *fields)
    message.then(MessageReceived("Ada", "ada@example.org", "A word of thanks", "other"))


@pytest.mark.parametrize(
    ("writing", "code"),
    [
        (Writing("discussion", " "), "invalid_text"),
        (Writing("comment", "a" * (LONGEST_COMMENT + 1)), "invalid_text"),
        (Writing("event", "A talk", event_date="2030-01-01"), "invalid_event"),
        (Writing("resource", "Look", resource_url="javascript:alert(1)"), "invalid_link"),
    ],
)
def test_a_post_must_be_well_formed(writing, code):
    given(Post).when(Post.write, writing).then_refused(code)


def test_an_edit_of_a_post_is_checked_and_records_only_what_changed():
    post = given(Post, Posted(KEY, False, HELLO))
    post.when(Post.edit, {"text": ""}, by_moderator=False).then_refused("invalid_text")
    post.when(Post.edit, {"text": "Hello ", "pinned": True}, by_moderator=True)
    post.then(PostEdited(KEY, by_moderator=True, field="pinned", value=True, previous=False))


def test_a_post_is_removed_once():
    post = given(Post, Posted(KEY, False, HELLO))
    post.when(Post.set_removed, True, by_moderator=True).then(PostRemoved(KEY, by_moderator=True))
    post.when(Post.set_removed, True).then_nothing()


def test_a_reaction_is_an_emoji_given_once():
    reactions = given(Reactions).when(Reactions.add, "post", "ok").then_refused("invalid_emoji")
    reactions.when(Reactions.remove, "post", "👏").then_nothing()
    reactions.when(Reactions.add, "post", "👏").then(Reacted("post", "👏"))
    reactions.when(Reactions.add, "post", "👏").then_nothing()


def test_a_fact_needs_a_figure_and_the_same_rules_record_nothing():
    vague, exact = (Rules(facts=(Fact("tides", text),)) for text in ("Tides come often.", "There are 2 tides a day."))
    book = given(Rulebook).when(Rulebook.replace, vague).then_refused("invalid_fact")
    book.when(Rulebook.replace, exact).then(RulesLoaded(exact))
    book.when(Rulebook.replace, exact).then_nothing()
