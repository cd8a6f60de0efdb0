from contextlib import contextmanager
from hashlib import sha256

from tests.harness.waiting import PATIENCE_SECONDS, eventually


def hashed(content):
    return f"sha256:{sha256(content.encode() if isinstance(content, str) else content).hexdigest()}"


def act(doc, action, **body):
    return doc.client.ok("POST", f"{doc.path}/ai/{action}", body)


def compose(doc, **body):
    return act(doc, "compose", **{"prompt": "A cover letter"} | body)


def export(doc, html="<p>Terms</p>", **body):
    return doc.client.ok("POST", f"{doc.path}/export/docx", {"html": html, **body})


def upload(client, name, data, **options):
    return client.post("/docs/import", files={"file": (name, data)}, **options)


def health(doc):
    return doc.client.ok("GET", f"{doc.path}/proof-health")


def queue(doc, job_type, payload=None, **options):
    """Gives the job's path."""
    body = {"type": job_type, "docId": doc.id, "payload": payload or {}, "options": options}
    return f"/jobs/{doc.client.ok('POST', '/jobs', body)['job']['id']}"


def ended(client, path, seconds=PATIENCE_SECONDS):
    return eventually(lambda: (job := client.ok("GET", path)["job"])["completedAt"] and job, seconds)


def blob_of(doc, proof_id):
    key = doc.client.ok("GET", f"/artifacts/{proof_id}")["artifact"]["storageKey"]
    return doc.client.server.data / "blobs" / key[:2] / key


@contextmanager
def blob_damaged(doc, proof_id, is_deleted=False):
    path = blob_of(doc, proof_id)
    whole = path.read_bytes()
    path.unlink()
    if not is_deleted:
        path.write_bytes(whole[:40] + bytes([whole[40] ^ 1]) + whole[41:])
    try:
        yield
    finally:
        path.write_bytes(whole)


@contextmanager
def event_altered(doc, proof_id, assignment):
    """It is put back, because the shared servers are replayed at the end."""
    server, where = doc.client.server, f"WHERE stream = 'proof:{doc.id}:{proof_id}'"
    [stored] = server.sql(f"SELECT header, payload FROM events {where}")
    server.sql(f"UPDATE events SET {assignment} {where}")
    try:
        yield
    finally:
        header, payload = (text.replace("'", "''") for text in stored)
        server.sql(f"UPDATE events SET header = '{header}', payload = '{payload}' {where}")
