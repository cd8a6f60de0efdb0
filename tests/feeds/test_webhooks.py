import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tests.cases.cases import connect_agent, furnished_case
from tests.documents.team import Doc
from tests.fakes.loopback import Reply
from tests.fakes.receiver import Receiver
from tests.feeds.following import feed_of, new_workspace
from tests.harness.waiting import eventually
from tests.trails.test_erasure import holders_of


class Hook:
    def __init__(self, client, workspace, url):
        added = client.ok("POST", f"/workspaces/{workspace}/webhooks", {"url": url})
        self.client, self.workspace, self.id, self.secret = client, workspace, added["id"], added["secret"]
        self.path = f"/workspaces/{workspace}/webhooks/{self.id}"

    def listed(self, client=None):
        listed = (client or self.client).ok("GET", f"/workspaces/{self.workspace}/webhooks")["webhooks"]
        return next(one for one in listed if one["id"] == self.id)

    def log(self, **query):
        return self.client.ok("GET", f"{self.path}/deliveries", params=query)["deliveries"]

    def wait_for_all(self):
        length = len(feed_of(self.client, self.workspace))
        eventually(lambda: self.listed()["position"] == length)

    def delete(self):
        self.client.ok("DELETE", self.path)


def test_new_events_arrive_in_order_and_signed_and_a_failed_one_is_tried_again(server, user):
    workspace = new_workspace(user)
    with Receiver(Reply(500, b"Its own words")) as receiver:
        hook = Hook(user, workspace, f"{receiver.url}/in?token=Qtoken")
        Doc(user, "<p>Grüße</p>", workspace=workspace)
        hook.wait_for_all()
    feed = feed_of(user, workspace, after=1)
    assert [Webhook(hook.secret).verify(one.body, one.headers) for one in receiver.received] == [feed[0], *feed]
    first, second, third, *_ = receiver.received
    assert first.headers["webhook-id"] == second.headers["webhook-id"] != third.headers["webhook-id"]
    assert first.target == "/in?token=Qtoken"
    with pytest.raises(WebhookVerificationError):
        Webhook(hook.secret).verify(third.body, first.headers)

    oldest = [(one["position"], one["status"], one["delivered"]) for one in hook.log(before=3)]
    assert oldest == [(2, 200, True), (2, 500, False)]
    assert holders_of(server, hook.secret.removeprefix("whsec_")) == holders_of(server, "Its own words") == []
    assert "Qtoken" not in str(feed) + server.log()
    hook.delete()


def test_erased_and_private_text_is_in_no_resend_and_no_log(server, user):
    case, marker = furnished_case(user), f"Wvx{user.id[:8]}"
    with Receiver() as receiver:
        hook = Hook(user, case.id, receiver.url)
        record = f"/trackers/{case.ids['trackerId']}/records/{case.ids['recordId']}"
        case.ok("PATCH", record, {"privateNotes": "For counsel alone"})
        doc = Doc(user, title=marker, workspace=case.id)
        hook.wait_for_all()
        [created] = [one.event for one in receiver.received if marker.encode() in one.body]

        user.ok("POST", f"/trails/{doc.id}/erase", {})
        user.ok("POST", f"{hook.path}/resend", {"positions": [created["position"]]})
        hook.wait_for_all()
    assert [one.event for one in receiver.received if one.event["position"] == created["position"]] == [
        created,
        created | {"data": None},
    ]
    assert "For counsel alone" not in str(receiver.received)
    assert len(hook.log()) == len(receiver.received)
    assert holders_of(server, marker) == []
    hook.delete()


def test_a_receiver_that_hangs_is_gone_or_redirects_holds_up_no_other(user):
    workspace = new_workspace(user)
    with (
        Receiver() as hanging,
        Receiver(Reply(410)) as gone,
        Receiver() as sound,
        Receiver(Reply(307, headers={"Location": f"{sound.url}/moved", "Retry-After": "3600"})) as moved,
    ):
        hanging.answering.clear()
        hooks = [Hook(user, workspace, hanging.url)]
        eventually(lambda: hanging.positions)
        hooks += [Hook(user, workspace, receiver.url) for receiver in (gone, moved, sound)]
        hooks[3].wait_for_all()
        eventually(lambda: [hook.listed()["state"] for hook in hooks[1:3]] == ["gone", "failing"])
        assert (hanging.positions, hooks[0].log()) == ([2], [])
        assert {one.target for one in sound.received} == {"/"}

        hooks[0].delete()
        for hook in hooks[1:3]:
            user.ok("POST", f"{hook.path}/resend", {})
        for hook in hooks[1:]:
            hook.wait_for_all()
    assert gone.positions[:3] == [3, 3, 4]
    for hook in hooks[1:]:
        hook.delete()


def test_only_a_signed_in_admin_manages_webhooks_and_theirs_stop_when_they_leave(server, user):
    workspace, admin, editor = new_workspace(user), server.user(), server.user()
    path = f"/workspaces/{workspace}"
    for member, role in (admin, "admin"), (editor, "editor"):
        user.ok("POST", f"{path}/members", {"userId": member.id, "role": role})
    with Receiver() as receiver, Receiver() as owners:
        theirs, own = Hook(admin, workspace, receiver.url), Hook(user, workspace, owners.url)
        for method, target in [
            ("POST", f"{path}/webhooks"),
            ("GET", f"{path}/webhooks"),
            ("GET", f"{own.path}/deliveries"),
            ("POST", f"{own.path}/resend"),
            ("DELETE", own.path),
        ]:
            assert editor.status(method, target, {"url": receiver.url}) == 403
        assert connect_agent(user).status("POST", f"{path}/webhooks", {"url": receiver.url}) == 401
        assert user.status("POST", f"{own.path}/resend", {"positions": [999]}) == 400
        assert user.status("DELETE", f"/workspaces/{new_workspace(user)}/webhooks/{own.id}") == 404

        user.ok("DELETE", f"{path}/members/{admin.id}")
        user.ok("PATCH", path, {"name": "Since they left"})
        own.wait_for_all()
        assert theirs.listed(user)["state"] == "suspended"
    assert ["Since they left" in str(one.received) for one in (owners, receiver)] == [True, False]
    own.delete()


def test_a_server_refuses_a_loopback_receiver_unless_its_operator_allows_that(start_server):
    user = start_server(ATTESTARY_WEBHOOK_NETWORKS="").user()
    with Receiver() as receiver:
        refused = user.post(f"/workspaces/{new_workspace(user)}/webhooks", json={"url": receiver.url})
    assert (refused.status_code, refused.json()["error"], receiver.received) == (400, "address_refused", [])
