from uuid import uuid4

from tests.harness.crowd import at_once

POSTS, COMMENTS, REACTIONS = (f"/api/community/{name}" for name in ("posts", "comments", "reactions"))


def post_by(user, text="Hello"):
    return user.ok("POST", POSTS, {"type": "discussion", "body": text})["post"]["id"]


def undo(user, response):
    return user.post(f"/trails/{user.id}/changes/{response.headers['attestary-change']}/undo")


def test_only_its_author_edits_or_deletes_a_post_and_both_can_be_undone(server, user):
    browser, other = server.client(), server.user()
    browser.cookies.set("session", user.token)
    post = post_by(browser, "  First  ")
    edit = user.patch(POSTS, json={"postId": post, "body": "Second"})
    assert [other.status(method, POSTS, {"postId": post, "body": "Mine"}) for method in ("PATCH", "DELETE")] == [
        403
    ] * 2
    shown = other.ok("GET", POSTS)["posts"][0]
    assert (shown["id"], shown["body"], shown["authorName"], shown["isOwn"]) == (post, "Second", "Ada", False)

    deletion = user.request("DELETE", POSTS, json={"postId": post})
    assert other.status("GET", f"{POSTS}?id={post}") == user.status("DELETE", f"{POSTS}?postId={post}") == 404
    assert [undo(user, change).status_code for change in (edit, deletion, edit)] == [409, 200, 200]
    assert other.ok("GET", f"{POSTS}?id={post}")["post"]["body"] == "First"


def test_bad_posts_are_refused(user):
    for body in {}, {"body": " "}, {"body": "x" * 10_001}, {"body": "x", "resourceUrl": "javascript:alert(1)"}:
        assert user.status("POST", POSTS, body) == 400
    assert user.status("POST", POSTS, {"type": "announcement", "body": "Hear me"}) == 403
    assert user.status("PATCH", POSTS, {"postId": post_by(user), "pinned": True}) == 403


def test_an_operator_moderates_and_the_author_cannot_undo_that(user, operator):
    post, _ = post_by(user), post_by(user)
    operator.ok("PATCH", POSTS, {"postId": post, "pinned": True})
    assert user.ok("GET", POSTS)["posts"][0]["id"] == post
    operator.ok("PATCH", POSTS, {"postId": post, "pinned": False})
    assert operator.status("PATCH", POSTS, {"postId": post, "body": "I agree"}) == 403
    assert undo(user, operator.request("DELETE", POSTS, json={"postId": post})).status_code == 403
    operator.ok("POST", "/api/community/restore", {"postId": post})
    user.ok("DELETE", POSTS, {"postId": post})
    assert operator.status("POST", "/api/community/restore", {"postId": post}) == 403


def test_comments_form_threads(server, user):
    post, other = post_by(user), server.user()
    first = other.ok("POST", COMMENTS, {"postId": post, "content": "Why?"})["comment"]["id"]
    reply = user.ok("POST", COMMENTS, {"postId": post, "content": "Because", "parentId": first})["comment"]["id"]
    assert user.status("POST", COMMENTS, {"postId": post, "content": "Deeper", "parentId": reply}) == 400
    assert user.status("POST", COMMENTS, {"postId": "nope", "content": "Lost"}) == 404
    assert [user.status(verb, COMMENTS, {"commentId": first, "content": "x"}) for verb in ("PATCH", "DELETE")] == [
        403
    ] * 2
    other.ok("PATCH", COMMENTS, {"commentId": first, "content": "How?"})

    def threads():
        comments = user.ok("GET", f"{COMMENTS}?postId={post}")["comments"]
        return [(one["content"], [reply["content"] for reply in one["replies"]]) for one in comments]

    deletion = other.request("DELETE", COMMENTS, json={"commentId": first})
    assert threads() == [("Because", [])]
    undo(other, deletion)
    assert threads() == [("How?", ["Because"])]
    assert user.ok("GET", f"{POSTS}?id={post}")["post"]["commentCount"] == 2


def test_a_reaction_counts_once_for_each_person(server, user):
    target, other = {"targetType": "post", "targetId": post_by(user)}, server.user()
    heart = target | {"emoji": "❤️"}
    at_once(4, lambda number: (user, other)[number % 2].ok("POST", REACTIONS, heart))
    removal = user.request("DELETE", REACTIONS, json=heart)
    assert user.ok("GET", REACTIONS, params=target) == {"ok": True, "reactions": {"❤️": 1}, "myReactions": []}
    undo(user, removal)
    assert user.ok("GET", REACTIONS, params=target) == {"ok": True, "reactions": {"❤️": 2}, "myReactions": ["❤️"]}
    assert [user.status("POST", REACTIONS, heart | bad) for bad in ({"emoji": "<b>"}, {"targetId": "x"})] == [400, 404]


def test_saved_articles_are_private_and_a_removal_can_be_undone(server, user):
    key = {"Idempotency-Key": uuid4().hex}
    user.ok("POST", "/api/saved", {"article": {"slug": "one", "title": "One"}}, headers=key)
    assert user.status("POST", "/api/saved", {"article": {"slug": "other"}}, headers=key) == 422
    synced = user.ok("POST", "/api/saved", {"articles": [{"slug": "one"}, {"slug": "two"}, {"title": "No slug"}]})
    assert (synced["synced"], len(synced["skipped"])) == (2, 1)
    assert [(one["slug"], one.get("title")) for one in synced["articles"]] == [("two", None), ("one", "One")]
    assert server.user().ok("GET", "/api/saved")["articles"] == []

    removal = user.request("DELETE", "/api/saved", json={"slug": "one"})
    assert user.ok("GET", "/api/saved")["articles"] == synced["articles"][:1]
    undo(user, removal)
    assert user.ok("GET", "/api/saved")["articles"] == synced["articles"]
    assert user.status("POST", "/api/saved", {}) == 400
