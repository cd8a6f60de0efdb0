from tests.documents.team import Doc


def test_a_person_sees_their_account_and_workspaces(user):
    trails = user.ok("GET", "/trails")["trails"]
    assert [(trail["kind"], trail["name"], trail["size"]) for trail in trails] == [
        ("account", "Ada", 3),
        ("workspace", "Default Workspace", 1),
    ]
    assert user.events()[0]["change"] == user.events(trails[1]["id"])[0]["change"]


def test_events_page_by_index_and_filter_by_actor(server, user):
    other = server.user("Grace {name}")
    workspace = user.ok("POST", "/workspaces", {"name": "Lab"})["id"]
    added = user.post(f"/workspaces/{workspace}/members", json={"userId": other.id, "role": "admin"})
    other.ok("PATCH", f"/workspaces/{workspace}", {"name": "{0} lab"})

    [event] = user.events(workspace, after=0, limit=1)
    assert (event["index"], event["text"]) == (1, "Added Grace {name} as admin")
    assert event["change"] == added.headers["Attestary-Change"]
    assert [one["text"] for one in user.events(workspace, actor=f"user:{other.id}")] == ["Renamed “Lab” to “{0} lab”"]
    assert user.events(workspace, after=2) == []
    assert user.status("GET", f"/trails/{workspace}/events?after=many") == 400


def test_other_trails_are_not_found(server, user):
    stranger = server.user()
    for trail in user.id, user.ok("GET", "/workspaces/default")["id"], "system", "nothing":
        assert stranger.status("GET", f"/trails/{trail}/events") == 404


def test_a_page_of_large_events_ends_early_and_says_so(user):
    doc = Doc(user)
    for letter in "abcdefgh":
        doc.save_version(snapshotHtml=f"<p>{letter * 500_000}</p>", snapshotText=letter * 500_000)
    indexes, more, pages = [-1], True, 0
    while more:
        response = user.get(f"/trails/{doc.id}/events", params={"after": indexes[-1]})
        assert len(response.content) < 7 * 2**20
        indexes += [event["index"] for event in response.json()["events"]]
        more, pages = response.json()["more"], pages + 1
    [size] = [trail["size"] for trail in user.ok("GET", "/trails")["trails"] if trail["id"] == doc.id]
    assert indexes[1:] == list(range(size))
    assert pages > 1
