def listed(client, doc, **query):
    return client.ok("GET", f"{doc.path}/comments", params=query)["comments"]


def test_a_thread_is_answered_edited_resolved_and_deleted(team):
    doc, guest = team.doc(), team.commenter
    root, other = doc.comment("Why?", guest), doc.comment("Else")
    reply = doc.comment("Because", parentId=root["id"])
    assert (reply["threadId"], reply["parentId"], root["authorId"]) == (root["threadId"], root["id"], guest.id)
    assert listed(guest, doc, threadId=root["threadId"]) == [root, reply]
    assert guest.ok("PATCH", f"/comments/{root['id']}", {"content": "How?"})["content"] == "How?"

    assert guest.ok("POST", f"/comments/{reply['id']}/resolve") == {"ok": True, "threadId": root["threadId"]}
    assert [one["resolvedBy"] for one in listed(guest, doc)] == [guest.id, None, guest.id]
    assert listed(guest, doc, includeResolved="false") == [other]
    guest.ok("POST", f"/comments/{root['id']}/reopen")
    assert guest.ok("GET", f"/comments/{reply['id']}") == reply

    assert [guest.status(method, f"/comments/{root['id']}") for method in ("DELETE", "GET")] == [204, 404]
    assert (len(listed(guest, doc)), len(listed(guest, doc, includeDeleted="true"))) == (2, 3)
    for body in {"content": " "}, {"parentId": team.doc().comment()["id"]}, {"anchorFrom": 5, "anchorTo": 2}:
        assert guest.status("POST", f"{doc.path}/comments", {"content": "a"} | body) == 400
    assert guest.status("GET", "/comments/first") == 400


def test_an_anchor_follows_edits_in_utf16_units_until_its_text_is_gone(team):
    doc = team.doc("<h1>😀</h1><p>The fee is due today.</p>")
    comment = doc.comment(anchorFrom=7, anchorTo=17)
    assert comment["anchorText"] == "fee is due"

    def anchor():
        now = team.viewer.ok("GET", f"/comments/{comment['id']}")
        return now["anchorFrom"], now["anchorTo"], now["detached"]

    doc.put("<h1>😀😀</h1><ul><li>Note</li><li>The fee is now due today.</li></ul>")
    assert anchor() == (*doc.span("fee is now due"), False)
    doc.put("<h1>😀😀</h1>")
    assert anchor() == (None, None, True)
    assert team.owner.status("POST", f"{doc.path}/comments", {"content": "a", "anchorFrom": 1, "anchorTo": 2}) == 400
    beyond = doc.comment(anchorFrom=150, anchorTo=200, anchorText="elsewhere")
    assert (beyond["anchorFrom"], beyond["anchorText"], beyond["detached"]) == (150, "elsewhere", True)


def test_notifications_tell_of_each_reason_and_go_with_access(team, user):
    doc, only = team.doc("<p>fee</p>"), {"workspaceId": team.id}

    def told(client=user, **query):
        return client.ok("GET", "/notifications", params=only | query)

    doc.comment("Too soon", mentions=[user.id])
    doc.share(user, "editor")
    mention = doc.comment("Look", mentions=[user.id, user.id, team.owner.id, team.stranger.id, "nobody"])
    doc.comment("Thanks", parentId=doc.comment("Done", user)["id"])
    doc.suggest("fee", "price")
    found = told()["notifications"]
    assert [(one["type"], one["body"]) for one in found] == [
        ("suggestion_pending", "price"),
        ("comment_reply", "Thanks"),
        ("mention", "Look"),
        ("doc_shared", "Lease"),
    ]
    assert (found[2]["linkType"], found[2]["linkId"], found[2]["actorId"]) == (
        "comment",
        str(mention["id"]),
        team.owner.id,
    )
    assert told(team.stranger)["notifications"] == told(team.owner)["notifications"] == []
    assert told(limit=1, before=found[1]["id"]) == {"notifications": found[2:3], "unreadCount": 4, "hasMore": True}

    first = f"/notifications/{found[0]['id']}"
    assert (team.owner.status("POST", f"{first}/read"), team.owner.status("DELETE", first)) == (403, 403)
    assert user.ok("POST", f"{first}/read") == {"success": True}
    assert user.status("POST", f"{first}/read") == 400
    assert told(unreadOnly="true")["notifications"] == found[1:]
    assert [user.status("DELETE", first) for _ in range(2)] == [204, 404]
    team.owner.ok("DELETE", f"/comments/{mention['id']}")
    assert user.ok("GET", "/notifications/count") == {"unreadCount": 2}
    assert user.ok("POST", "/notifications/read-all", {"workspaceId": "other"}) == {"count": 0}
    assert user.ok("POST", "/notifications/read-all") == {"count": 2}
    team.owner.ok("DELETE", f"{doc.path}/permissions/{user.id}")
    assert told() == {"notifications": [], "unreadCount": 0, "hasMore": False}
