from tests.fakes.receiver import Receiver


def tell_webhooks(owner, workspace, marker):
    path = f"/workspaces/{workspace}/webhooks"
    with Receiver() as receiver:
        webhook = owner.ok("POST", path, {"url": f"{receiver.url}/{marker}"})["id"]
        owner.ok("POST", f"{path}/{webhook}/resend", {"positions": [1]})
        owner.ok("DELETE", f"{path}/{webhook}")
