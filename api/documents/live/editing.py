"""One document as a process's live editors share it. It blocks, so it runs on a thread, one turn at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from attestary.api.documents.live.delivering import signed_out
from attestary.api.documents.live.handshakes import Arrival, Handshakes
from attestary.api.documents.live.sockets import NO_ACCESS, TRY_AGAIN, UNREADABLE, Socket
from attestary.commands.documents.documents import take_typing
from attestary.domain.documents.access import RANK, DocRole, role_in
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.loading import edits_between
from attestary.domain.documents.yjs.protocol import Say
from attestary.domain.documents.yjs.replica import Replica, merged
from attestary.domain.documents.yjs.updates import decode_update
from attestary.domain.errors import Forbidden, Malformed, NotFound, Refusal
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.infra.store.store import Store
from attestary.projections.documents.access import workspace_roles
from attestary.projections.documents.documents import DocumentRow, document_by_id

_DENIED = Say.DENIED.message(b"You may read this document, but not edit it. Your change was not saved.")


@dataclass
class Turn:
    """What is to be sent, in this order."""

    closing: list[tuple[Socket, int, str]] = field(default_factory=list)
    to_all: list[bytes] = field(default_factory=list)
    replies: list[tuple[Socket, bytes]] = field(default_factory=list)


class Editing:
    """Nothing is sent that was not first read back from the log."""

    def __init__(self, store: Store, doc_id: str) -> None:
        self.handshakes = Handshakes()
        self._store = store
        self._doc_id = doc_id
        self._stream = Content.stream(doc_id)
        self._replica: Replica | None = None
        self._waiting: list[bytes] = []
        self._sent: int | None = None  # The revision that the sockets have been brought up to.
        self._document: DocumentRow | None = None
        self._workspace: tuple[int, dict[str, Role] | None] = -1, None

    def turn(self, arrivals: Sequence[Arrival], sockets: Sequence[Socket]) -> Turn:
        turn = Turn()
        if edits := [arrival for arrival in arrivals if arrival.say in (Say.MISSING, Say.UPDATE)]:
            self._store.read(self._read_access)
            self._commit(edits, turn)
        replica = self._store.read(partial(self._catch_up, turn))
        turn.closing += [(one, NO_ACCESS, "You no longer have access.") for one in sockets if not self._role(one)]
        turn.replies += [
            (one, Say.STATE_VECTOR.message(replica.doc.get_state())) for one, say, _ in arrivals if not say
        ]
        for socket, state_vector in self.handshakes.due(arrivals, replica):
            turn.replies += [(socket, Say.UPDATE.message(update)) for update in self._waiting]
            turn.replies.append((socket, Say.MISSING.message(replica.state(state_vector))))
        return turn

    def _commit(self, edits: list[Arrival], turn: Turn) -> None:
        batches: defaultdict[Socket, list[Arrival]] = defaultdict(list)
        for arrival in edits:
            batches[arrival.socket].append(arrival)
        for closing in self._store.read(lambda reader: signed_out(reader, [*batches])):
            turn.closing.append(closing)
            del batches[closing[0]]
        commits = [
            (socket, self._store.submit(socket.caller, partial(take_typing, doc_id=self._doc_id, update=update)))
            for socket, batch in batches.items()
            if (update := self._tried(socket, batch, turn))
        ]
        for socket, commit in commits:
            try:
                commit.result()
            except Refusal as refusal:
                self._replica = None  # It holds what was not committed.
                if isinstance(refusal, Forbidden | NotFound):
                    turn.replies.append((socket, _DENIED))
                else:
                    turn.closing.append((socket, TRY_AGAIN, refusal.message))

    def _tried(self, socket: Socket, batch: list[Arrival], turn: Turn) -> bytes | None:
        """What is new in the batch, as one update. It is tried on the replica, so the log gets none that cannot fit."""
        replica, news = self._replica or self._store.read(self._load), []
        may_edit = RANK[self._role(socket)] >= RANK["editor"] and not socket.caller.reads_only
        try:
            for _, say, data in batch:
                update = decode_update(data)
                if not any(update) or ((say is Say.MISSING or not may_edit) and replica.knows(update)):
                    continue
                if not may_edit:
                    turn.replies.append((socket, _DENIED))
                    break
                self._replica = None
                replica.apply(data)
                self._replica = replica
                news.append(data)
                if say is Say.UPDATE and not replica.has_reached(update):  # Ask for what it builds on.
                    turn.replies.append((socket, Say.STATE_VECTOR.message(replica.doc.get_state())))
        except Malformed as refusal:
            turn.closing.append((socket, UNREADABLE, refusal.message))
        return merged(news) if news else None

    def _load(self, reader: Reader) -> Replica:
        body = body_of(reader, self._doc_id)
        self._replica = Replica(body.updates)
        self._waiting = self._replica.still_waiting(body.updates[1:])
        self._sent = body.revision if self._sent is None else self._sent
        return self._replica

    def _catch_up(self, turn: Turn, reader: Reader) -> Replica:
        replica, last = self._replica or self._load(reader), reader.stream_header(self._stream)
        if last and self._sent is not None:
            for page in edits_between(reader, self._stream, self._sent, last.version):
                updates = [edit.update for edit in page]
                replica.absorb(updates)
                self._waiting = replica.still_waiting(dict.fromkeys(self._waiting + updates))
                turn.to_all += map(Say.UPDATE.message, updates)
            self._sent = last.version
        self._read_access(reader)  # Last, so that nobody gets an edit that was made after they lost access.
        return replica

    def _read_access(self, reader: Reader) -> None:
        self._document = document_by_id(reader, self._doc_id)
        workspace_id = self._document.workspace_id if self._document else ""
        if (size := reader.trail_size(workspace_id) if workspace_id else 0) != self._workspace[0]:
            self._workspace = size, workspace_roles(reader, workspace_id)

    def _role(self, socket: Socket) -> DocRole | None:
        if self._document is None or self._document.is_trashed:
            return None
        return role_in(self._document, socket.caller.account_id, self._workspace[1])
