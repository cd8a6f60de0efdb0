"""SeaweedFS on loopback ports, as a real S3 server."""

import json
import os
import shutil
import subprocess
from contextlib import suppress

import botocore.session
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from tests.harness.places import ROOT, free_port
from tests.harness.waiting import eventually

BUCKET, KEY, SECRET = "attestary", "test-key", "test-secret"
WEED = shutil.which("weed", path=f"{ROOT}/.venv/seaweedfs/bin{os.pathsep}{os.environ['PATH']}")


class S3:
    def __init__(self, folder):
        self._folder = folder
        names = [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")]
        self._ports = {name: free_port() for name in names}
        endpoint = f"http://127.0.0.1:{self._ports['s3.port']}"
        self.url = f"s3://{KEY}:{SECRET}@{BUCKET}/files?endpoint={endpoint}"
        self._client = botocore.session.get_session().create_client(
            "s3",
            "us-east-1",
            endpoint_url=endpoint,
            aws_access_key_id=KEY,
            aws_secret_access_key=SECRET,
            config=Config(retries={"total_max_attempts": 1}, proxies={}),
        )

    def __enter__(self):
        identity = {"name": "test", "credentials": [{"accessKey": KEY, "secretKey": SECRET}], "actions": ["Admin"]}
        (self._folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
        command = [WEED, "server", "-dir=.", "-ip=127.0.0.1", "-s3", "-s3.config=s3.json", "-s3.port.iceberg=0"]
        command += ["-master.telemetry=false", "-master.peers=none", "-master.volumeSizeLimitMB=64", "-volume.max=20"]
        command += ["-filer.localSocket=filer.sock", "-s3.localSocket=s3.sock", "-volume.minFreeSpace=0"]
        command += [f"-{name}={port}" for name, port in self._ports.items()]
        with (self._folder / "log").open("w") as log:
            self._process = subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log)
        try:
            eventually(self._takes_objects)
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self._process.kill()
        self._process.wait()

    def objects(self):
        listed = self._client.list_objects_v2(Bucket=BUCKET, Prefix="files/").get("Contents", [])
        return [self._client.get_object(Bucket=BUCKET, Key=one["Key"])["Body"].read() for one in listed]

    def _takes_objects(self):
        assert self._process.poll() is None, (self._folder / "log").read_text()
        with suppress(BotoCoreError, ClientError):
            self._client.create_bucket(Bucket=BUCKET)
        with suppress(BotoCoreError, ClientError):
            return self._client.put_object(Bucket=BUCKET, Key="ready", Body=b"ready" * 1000)
        return None
