from contextlib import ExitStack

from attestary.api.http.threads import SLOW_CALLS
from tests.documents.team import Doc
from tests.feeds.following import feed_of, new_workspace, stream_of


def until_heartbeat(stream):
    return list(iter(stream.__next__, None))


def test_a_stream_resumes_after_the_last_event_id_and_brings_what_is_new(user):
    workspace = new_workspace(user)
    doc = Doc(user, "<p>Old</p>", workspace=workspace)
    with stream_of(user, workspace, last_id=1) as stream:
        old = until_heartbeat(stream)
        doc.put("<p>New</p>")
        new = until_heartbeat(stream)
    assert new
    assert old + new == feed_of(user, workspace, after=1)
    headers = {"accept": "text/event-stream", "last-event-id": "first"}
    assert user.status("GET", f"/workspaces/{workspace}/feed", headers=headers) == 400


def test_a_stream_ends_when_its_caller_is_removed_or_their_key_is_revoked(server, user):
    workspace, member = new_workspace(user), server.user()
    user.ok("POST", f"/workspaces/{workspace}/members", {"userId": member.id, "role": "viewer"})
    key = user.ok("POST", "/api-keys")
    with stream_of(member, workspace) as members, stream_of(server.client(key["key"]), workspace) as keys:
        assert until_heartbeat(members) == until_heartbeat(keys) != []
        user.ok("DELETE", "/api-keys", params={"id": key["id"]})
        user.ok("DELETE", f"/workspaces/{workspace}/members/{member.id}")
        assert list(members) == list(keys) == []
    assert member.status("GET", f"/workspaces/{workspace}/feed", headers={"accept": "text/event-stream"}) == 404


def test_open_streams_hold_no_threads_and_do_not_keep_a_server_from_stopping(start_server):
    server = start_server()
    user = server.user()
    workspace = new_workspace(user)
    with ExitStack() as stack:
        streams = [stack.enter_context(stream_of(user, workspace, last_id=1)) for _ in range(2 * SLOW_CALLS)]
        assert not any(map(until_heartbeat, streams))
        Doc(user, workspace=workspace)
        assert {next(stream)["type"] for stream in streams} == {"document.created"}
        assert server.stop() == 0
    assert "timeout graceful shutdown exceeded" not in server.log()
