"""Load from wrk, on loopback."""

import json
import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.cases.cases import Case

CLIENTS = 16
SECONDS = 3
ROUNDS = 5
TASK = {"title": "Ask for a letter"}


class Target(NamedTuple):
    path: str
    token: str
    body: str = json.dumps(TASK)


class Figures(NamedTuple):
    rate: float
    median_ms: float
    p95_ms: float
    p99_ms: float


def load(url, method, targets):
    script = Path(__file__).with_name("load.lua")
    command = ["wrk", f"-t{CLIENTS}", f"-c{CLIENTS}", f"-d{SECONDS}s", "--timeout=30s", "-s", script]
    arguments = [url, "--", method, *(part for target in targets for part in Target(*target))]
    *figures, failures = subprocess.check_output(command + arguments, text=True).splitlines()[-1].split()
    assert failures == "0", f"{failures} requests to {url} failed"
    return Figures(*map(float, figures))


def by_turns(method, contenders):
    """Each contender's middle round. They take turns, so that a noisy moment does not fall on one of them."""
    rounds = [[load(url, method, targets) for url, targets in contenders] for _ in range(ROUNDS)]
    return [sorted(runs)[ROUNDS // 2] for runs in zip(*rounds, strict=True)]


def workloads(server):
    """For each client, a case of its own to add tasks to, and its balance to read."""
    users = [server.user() for _ in range(CLIENTS)]
    return {
        "POST": [(f"{Case(user).path}/tasks", user.token) for user in users],
        "GET": [("/api/credits/balance", user.token) for user in users],
    }


def in_batches(targets, size):
    return [
        Target("/batch", token, json.dumps({"operations": [{"method": "POST", "path": path, "body": TASK}] * size}))
        for path, token in targets
    ]
