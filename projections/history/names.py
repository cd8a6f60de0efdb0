"""Today's names for the ids in events. None is copied into history, so an erased one is gone everywhere."""

from functools import cache, cached_property, partial

from attestary.domain.documents.folders import Tree
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_id, name_of
from attestary.projections.accounts.actors import account_behind, actor_name
from attestary.projections.agents.agents import AgentRow, agent_by_id, agents_of
from attestary.projections.documents.documents import document_by_id
from attestary.projections.documents.folders import file_nodes
from attestary.projections.trails.visibility import Sight
from attestary.projections.workspaces.members import members_of
from attestary.projections.workspaces.workspaces import workspace_by_id

LONGEST_QUOTATION = 120
_NAMELESS = {"system": "The system", "anonymous": "A visitor"}


def quoted(text: str) -> str:
    """On one line, for a sentence. The whole text is in the change's diffs."""
    line = " ".join(text[: 4 * LONGEST_QUOTATION].split())
    return f"“{line}”" if len(line) <= LONGEST_QUOTATION else f"“{line[:LONGEST_QUOTATION].rsplit(' ', 1)[0]}…”"


class Names:
    """As the reader of one trail may know them. It remembers what it has looked up, so make one for each page."""

    def __init__(self, reader: Reader, sight: Sight, trail: str) -> None:
        self.reader, self.sight, self._trail = reader, sight, trail
        self.person = cache(partial(name_of, reader))
        self.actor = cache(self._actor)
        self.principal = cache(self._principal)
        self.document = cache(self._document)
        self.place = cache(self._place)

    def folder(self, trail: str, node_id: str) -> str:
        row = self.reader.get(file_nodes, Tree.stream(trail), node_id)
        return row.name if row else "the top of the files"

    def _document(self, doc_id: str) -> str:
        if (row := document_by_id(self.reader, doc_id)) is None:
            return "an erased document"
        return f"the document “{row.title}”" if self.sight.may_read(doc_id) else "a document that you may not read"

    def _place(self, trail: str) -> str:
        if document := document_by_id(self.reader, trail):
            return document.title if self.sight.may_read(trail) else "A document that you may not read"
        if named := workspace_by_id(self.reader, trail) or account_by_id(self.reader, trail):
            return named.name
        return "System" if trail == "system" else "Erased"

    def _principal(self, actor: str) -> str | None:
        """The person for whom an agent or a key acted."""
        account = account_by_id(self.reader, account_behind(self.reader, actor))
        return account.name if account and not actor.startswith("user:") else None

    def _actor(self, actor: str) -> str:
        kind, _, actor_id = actor.partition(":")
        if kind == "agent" and (row := agent_by_id(self.reader, actor_id)):
            return self._agent(row)
        return _NAMELESS.get(actor) or actor_name(self.reader, actor)

    def _agent(self, row: AgentRow) -> str:
        """An agent chooses its own name. That stands alone only if no other here could be meant."""
        name = row.agent.name
        namesakes = [other for other in self._agents_here if other.agent.name == name]
        if [other.id for other in namesakes] == [row.id]:
            return name
        siblings = [other for other in agents_of(self.reader, row.account_id) if other.agent.name == name]
        number = f" {1 + sum(other.created_at < row.created_at for other in siblings)}" * (len(siblings) > 1)
        return f"{name} (agent{number} of {self.person(row.account_id)})"

    @cached_property
    def _agents_here(self) -> list[AgentRow]:
        document = document_by_id(self.reader, self._trail)
        workspace_id = document.workspace_id if document else self._trail
        people = {self._trail, *(row.account_id for row in members_of(self.reader, workspace_id))}
        people.update(document.grants if document else ())
        return [agent for account_id in people for agent in agents_of(self.reader, account_id)]
