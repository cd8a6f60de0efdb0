"""An RFC 3161 authority on loopback. OpenSSL makes its certificates and its replies."""

import subprocess
import threading

from tests.fakes.loopback import Loopback, Reply

NAME = "Loopback Time Authority"
ELLIPTIC = "ec", "-pkeyopt", "ec_paramgen_curve:P-256"
_CONFIG = """
[req]
distinguished_name = names
[names]
[issuer]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
[signer]
extendedKeyUsage = critical, timeStamping
[tsa]
default_tsa = honest
[honest]
digests = sha256
{shared}
[refusing]
digests = sha384
{shared}
""".format(
    shared="serial = serial\nsigner_cert = signer.pem\nsigner_key = signer.key\ncerts = middle.pem\n"
    "signer_digest = sha256\ndefault_policy = 1.2.3.4\ness_cert_id_alg = sha256"
)


class FakeAuthority(Loopback):
    """As public ones do, it sends its own certificate and its issuer's, but not the root."""

    def __init__(self, folder, signer_key=ELLIPTIC):
        super().__init__()
        folder.mkdir(exist_ok=True)
        self.root = folder / "root.pem"
        self.faults = []  # Each is given one query, and makes the reply in the authority's place.
        self._folder = folder
        self._one_at_a_time = threading.Lock()
        (folder / "config").write_text(_CONFIG)
        self._certify("root", "Loopback Root", "issuer")
        self._certify("middle", "Loopback Issuer", "issuer", by="root")
        self._certify("signer", NAME, "signer", by="middle", key=signer_key)

    def serve(self, target, headers, body):
        if headers["content-type"] != "application/timestamp-query":
            return Reply(415)
        if self.faults:
            return self.faults.pop(0)(body)
        return Reply(200, self.reply_to(body), {"Content-Type": "application/timestamp-reply"})

    def reply_to(self, query, section="honest"):
        with self._one_at_a_time:
            (self._folder / "query").write_bytes(query)
            return self._openssl("ts", "-reply", "-config", "config", "-section", section, "-queryfile", "query")

    def _certify(self, file, name, extensions, by=None, key=ELLIPTIC):
        self._openssl(
            *("req", "-x509", "-config", "config", "-extensions", extensions, "-subj", f"/CN={name}", "-days", "2"),
            *("-newkey", *key, "-noenc"),
            *("-keyout", f"{file}.key", "-out", f"{file}.pem"),
            *(("-CA", f"{by}.pem", "-CAkey", f"{by}.key") if by else ()),
        )

    def _openssl(self, *arguments):
        done = subprocess.run(["openssl", *arguments], cwd=self._folder, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout
