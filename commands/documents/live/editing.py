"""One document as a process's live editors share it. It blocks, so it runs on a thread, one turn at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Generic

from attestary.commands.context import Context, wait_for_plans
from attestary.commands.documents.documents import take_plain_typing, take_typing
from attestary.commands.documents.live.guarding import Guard
from attestary.commands.documents.live.handshakes import Arrival, Handshakes
from attestary.commands.documents.live.peers import P, signed_out
from attestary.commands.ports.store import Store
from attestary.domain.documents.access import RANK, DocRole, role_in
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.limits import LimitedReplica
from attestary.domain.documents.content.loading import edits_between
from attestary.domain.documents.yjs.protocol import Say
from attestary.domain.documents.yjs.replica import merged
from attestary.domain.errors import Forbidden, Malformed, NotFound, Refusal, TooLarge
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.documents.access import workspace_roles
from attestary.projections.documents.documents import DocumentRow, document_by_id

PASTE_BYTES = 10_000

_NO_ACCESS = Forbidden("access_denied", "You no longer have access.")
_DENIED = Say.DENIED.message(b"You may read this document, but not edit it. Your change was not saved.")


@dataclass
class Turn(Generic[P]):
    """What is to be sent, in this order."""

    closing: list[tuple[P, Refusal]] = field(default_factory=list)
    replies: list[tuple[P, bytes]] = field(default_factory=list)


class Editing(Generic[P]):
    """Nothing is sent that was not first read back from the log."""

    def __init__(self, store: Store, doc_id: str) -> None:
        self.handshakes = Handshakes[P]()
        self._guard = Guard[P]()
        self._store = store
        self._doc_id = doc_id
        self._stream = Content.stream(doc_id)
        self._replica: LimitedReplica | None = None
        self._waiting: list[bytes] = []
        self._sent: int | None = None  # The revision that the peers have been brought up to.
        self._document: DocumentRow | None = None
        self._workspace: tuple[int, dict[str, Role] | None] = -1, None

    def turn(self, arrivals: Sequence[Arrival[P]], peers: Sequence[P]) -> Turn[P]:
        turn, reader = Turn[P](), self._store.reader
        for peer, say, data in arrivals:
            if say is Say.STATE_VECTOR:
                self._guard.view(peer).note_known(data)
        if edits := [arrival for arrival in arrivals if arrival.say in (Say.MISSING, Say.UPDATE)]:
            if sum(len(edit.data) for edit in edits) > PASTE_BYTES:
                self._catch_up(turn, reader, peers)  # So that it is measured with what other processes have added.
            self._read_access(reader)
            self._commit(edits, turn)
        replica = self._catch_up(turn, reader, peers)
        turn.closing += [(one, _NO_ACCESS) for one in peers if not self._role(one)]
        turn.replies += [(one, self._guard.question(one)) for one, say, _ in arrivals if not say]
        for peer, state_vector in self.handshakes.due(arrivals, replica):
            lacked = [*((Say.UPDATE, update) for update in self._waiting), (Say.MISSING, replica.state(state_vector))]
            turn.replies += [(peer, message) for one in lacked for message in self._guard.messages(peer, *one)]
        self._guard.forget_outline()
        return turn

    def _commit(self, edits: list[Arrival[P]], turn: Turn[P]) -> None:
        if self._store.has_one_writer:
            wait_for_plans(self._store.leases, self._doc_id)
        batches: defaultdict[P, list[Arrival[P]]] = defaultdict(list)
        for arrival in edits:
            batches[arrival.peer].append(arrival)
        for peer, refusal in signed_out(self._store.reader, batches):
            turn.closing.append((peer, refusal))
            del batches[peer]
        commits = [
            (
                peer,
                update,
                self._store.submit(peer.caller, partial(take_plain_typing, doc_id=self._doc_id, update=update)),
            )
            for peer, batch in batches.items()
            if (update := self._tried(peer, batch, turn))
        ]
        for peer, update, commit in commits:
            try:
                if not commit.result():
                    step = partial(take_typing, doc_id=self._doc_id, update=update)
                    Context(self._store, peer.caller).commit_planned(step)
            except Refusal as refusal:
                self._replica = None  # It holds what was not committed.
                if isinstance(refusal, Forbidden | NotFound):
                    turn.replies.append((peer, _DENIED))
                else:
                    turn.closing.append((peer, refusal))

    def _tried(self, peer: P, batch: list[Arrival[P]], turn: Turn[P]) -> bytes | None:
        """What is new in the batch, as one update. It is tried on the replica, so the log gets none that cannot fit."""
        replica, news = self._replica or self._load(self._store.reader), []
        may_edit = RANK[self._role(peer)] >= RANK["editor"] and not peer.caller.reads_only
        try:
            for arrival in batch:
                data, update = self._guard.meant(arrival)
                if not any(update) or (not may_edit and replica.knows(update)):
                    continue
                if not may_edit:
                    turn.replies.append((peer, _DENIED))
                    break
                self._replica = None
                replica.admit(data, update)
                self._replica = replica
                self._guard.forget_outline()
                news.append(data)
                if arrival.say is Say.UPDATE and not replica.has_reached(update):  # Ask for what it builds on.
                    turn.replies.append((peer, self._guard.question(peer)))
        except Malformed as refusal:
            turn.closing.append((peer, refusal))
        except TooLarge as refusal:
            turn.closing.append((peer, TooLarge(refusal.code, f"{refusal.message} Your change was not saved.")))
        return merged(news) if news else None

    def _load(self, reader: Reader) -> LimitedReplica:
        body = body_of(reader, self._doc_id)
        self._replica = LimitedReplica(body.updates)
        self._guard.watch(self._replica)
        self._waiting = self._replica.still_waiting(body.updates[1:])
        self._sent = body.revision if self._sent is None else self._sent
        return self._replica

    def _catch_up(self, turn: Turn[P], reader: Reader, peers: Sequence[P]) -> LimitedReplica:
        replica, last = self._replica or self._load(reader), reader.stream_header(self._stream)
        if last and self._sent is not None:
            for page in edits_between(reader, self._stream, self._sent, last.version):
                updates = [edit.update for edit in page]
                replica.absorb(updates)
                self._waiting = replica.still_waiting(dict.fromkeys(self._waiting + updates))
                turn.replies += [message for update in updates for message in self._guard.broadcast(update, peers)]
            self._sent = last.version
        self._read_access(reader)  # Last, so that nobody gets an edit that was made after they lost access.
        return replica

    def _read_access(self, reader: Reader) -> None:
        self._document = document_by_id(reader, self._doc_id)
        workspace_id = self._document.workspace_id if self._document else ""
        if (size := reader.trail_size(workspace_id) if workspace_id else 0) != self._workspace[0]:
            self._workspace = size, workspace_roles(reader, workspace_id)

    def _role(self, peer: P) -> DocRole | None:
        if self._document is None or self._document.is_trashed:
            return None
        return role_in(self._document, peer.caller.account_id, self._workspace[1])
