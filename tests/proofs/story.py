from tests.proofs.deeds import queue


def tell_proofs(doc, marker):
    """Gives the store a stream of each kind that proofs and jobs have. The document's image has left a proof."""
    owner = doc.client
    owner.ok("POST", f"{doc.path}/provenance", {"action": "ai:apply", "preview": marker})
    assert owner.ok("POST", "/ai/watch/reverify", {"docId": doc.id})["verified"] == 1
    [artifact] = owner.ok("GET", f"{doc.path}/artifacts")["artifacts"]
    owner.ok("DELETE", f"/artifacts/{artifact['id']}")
    owner.ok("DELETE", queue(doc, "export:pdf", {"html": f"<p>{marker}</p>"}, delay=600_000))
