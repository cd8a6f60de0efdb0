"""Each database's full-text engine, asked for candidates. Both are given the same tokens, already stemmed.

Neither engine's own ranking is used: FTS5's is slow over common words, and PostgreSQL's ignores how rare a word is.
Candidates are the entries whose matching tokens weigh most.
"""

from collections.abc import Collection, Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING, NamedTuple, Protocol

from attestary.infra.store.database import Sql

if TYPE_CHECKING:
    from numpy import int64
    from numpy.typing import NDArray

Tokens = Mapping[int, Collection[str]]  # By entry number.
Filters = Sequence[Sequence[str]]  # An entry must have a token of each. One that ends in * is a prefix.


class Wanted(NamedTuple):
    token: str
    holders: int
    share: float  # Of all entries.
    weight: float


class Scope(NamedTuple):
    filters: Filters
    hidden: Sequence[str]  # An entry must have none of these tokens.

    def admits(self, facets: str) -> bool:
        is_wanted = all(any(token in facets for token in group) for group in self.filters)
        return is_wanted and not any(token in facets for token in self.hidden)


class Selection(NamedTuple):
    """A query for entries' numbers."""

    query: str
    values: list[object]


class Engine(Protocol):
    create: Sequence[str]
    clear: str
    settle: Sequence[str]  # Makes searches quick again after many changes, and drops what was deleted.

    def add(self, sql: Sql, tokens: Tokens) -> None: ...

    def remove(self, sql: Sql, tokens: Tokens) -> None: ...

    def count(self, sql: Sql, changes: Mapping[str, int]) -> None:
        """Add to the tokens' numbers of holders."""

    def holding(self, filters: Filters) -> Selection: ...

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], scope: Scope, limit: int) -> list[int]:
        """`wanted` is rarest first. In a large library, the commonest find none."""

    def best_among(self, sql: Sql, wanted: Sequence[Wanted], among: Selection, limit: int) -> list[int]:
        """Also those that have none of the wanted tokens."""


_ADD_UP = "ON CONFLICT (token) DO UPDATE SET holders = library_tokens.holders + excluded.holders"


def _within(wanted: Sequence[Wanted], budget: int) -> Sequence[Wanted]:
    """The rarest tokens, whose holders together fit the budget. So a search's cost does not grow with the library."""
    for at, one in enumerate(wanted):
        if (budget := budget - one.holders) < 0:
            return wanted[:at]
    return wanted


class Fts5:
    MOST_POSTINGS = 25_000

    create: Sequence[str] = [
        "CREATE VIRTUAL TABLE IF NOT EXISTS library_words USING "
        "fts5(tokens, content = '', detail = none, columnsize = 0, tokenize = \"ascii tokenchars '_'\")"
    ]
    clear = "INSERT INTO library_words (library_words) VALUES ('delete-all')"
    settle: Sequence[str] = ["INSERT INTO library_words (library_words) VALUES ('optimize')"]

    def add(self, sql: Sql, tokens: Tokens) -> None:
        sql.write({"INSERT INTO library_words (rowid, tokens) VALUES (?, ?)": self._rows(tokens)})

    def remove(self, sql: Sql, tokens: Tokens) -> None:
        sql.write(
            {"INSERT INTO library_words (library_words, rowid, tokens) VALUES ('delete', ?, ?)": self._rows(tokens)}
        )

    def count(self, sql: Sql, changes: Mapping[str, int]) -> None:
        sql.write({f"INSERT INTO library_tokens VALUES (?, ?) {_ADD_UP}": sorted(changes.items())})

    def holding(self, filters: Filters, hidden: Sequence[str] = ()) -> Selection:
        def quoted(token: str) -> str:
            return f'"{token[:-1]}"*' if token.endswith("*") else f'"{token}"'

        match = " AND ".join(f"({' OR '.join(map(quoted, group))})" for group in filters)
        match = " NOT ".join([f"({match})", *map(quoted, hidden)])
        return Selection("SELECT rowid AS number FROM library_words WHERE library_words MATCH ?", [match])

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], scope: Scope, limit: int) -> list[int]:
        chosen = wanted if scope.filters else _within(wanted, self.MOST_POSTINGS) or wanted[:1]
        lists = [self._numbers(sql, self.holding([[one.token], *scope.filters], scope.hidden)) for one in chosen]
        return self._heaviest(lists, [one.weight for one in chosen], limit)

    def best_among(self, sql: Sql, wanted: Sequence[Wanted], among: Selection, limit: int) -> list[int]:
        import numpy as np

        allowed = self._numbers(sql, among)
        if len(allowed) <= limit:
            return list(allowed.tolist())
        lists = [
            numbers[np.isin(numbers, allowed)]
            for numbers in (self._numbers(sql, self.holding([[one.token]])) for one in wanted)
        ]
        return self._heaviest([allowed, *lists], [1, *(one.weight for one in wanted)], limit)

    def _numbers(self, sql: Sql, selection: Selection) -> "NDArray[int64]":
        import numpy as np

        [(numbers,)] = sql.rows(f"SELECT group_concat(number) FROM ({selection.query})", selection.values)
        return np.fromstring(numbers or "", np.int64, sep=",")

    def _heaviest(self, lists: Sequence["NDArray[int64]"], weights: Sequence[float], limit: int) -> list[int]:
        """Each list adds its weight to the numbers in it. Of equals, the higher number wins."""
        import numpy as np

        listed = np.concatenate(lists)
        lowest = listed.min(initial=0)
        scores = np.bincount(listed - lowest, np.repeat(weights, [*map(len, lists)]))
        places = np.flatnonzero(scores > 0)
        if len(places) > limit:
            places = places[np.argpartition(scores[places] + places * 1e-12, -limit)[-limit:]]
        return list((places + lowest).tolist())

    def _rows(self, tokens: Tokens) -> list[tuple[int, str]]:
        return [(number, " ".join(tokens[number])) for number in sorted(tokens)]


class Tsvector:
    MOST_ROWS = 1000

    create: Sequence[str] = [
        "CREATE TABLE IF NOT EXISTS library_words (number BIGINT PRIMARY KEY, tokens TSVECTOR NOT NULL) "
        "WITH (toast_tuple_target = 8160)",
        "CREATE INDEX IF NOT EXISTS library_words_by_token ON library_words USING GIN (tokens)",
    ]
    clear = "DELETE FROM library_words"
    settle: Sequence[str] = [
        "SELECT gin_clean_pending_list('library_words_by_token')",
        "ANALYZE library_words, library_entries, library_tokens",
    ]

    def add(self, sql: Sql, tokens: Tokens) -> None:
        rows = [(number, " ".join(own)) for number, own in tokens.items()]
        sql.write({"INSERT INTO library_words VALUES (?, array_to_tsvector(string_to_array(?, ' ')))": rows})

    def remove(self, sql: Sql, tokens: Tokens) -> None:
        sql.run("DELETE FROM library_words WHERE number = ANY(?)", [[*tokens]])

    def count(self, sql: Sql, changes: Mapping[str, int]) -> None:
        source = "SELECT * FROM unnest(?::text[], ?::bigint[])"
        sql.run(f"INSERT INTO library_tokens {source} {_ADD_UP}", [[*changes], [*changes.values()]])

    def holding(self, filters: Filters) -> Selection:
        return Selection("SELECT number FROM library_words WHERE tokens @@ ?::tsquery", [self._query(filters)])

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], scope: Scope, limit: int) -> list[int]:
        """Each match costs a page read, so only rare tokens match alone, and the next rarest only together."""
        rare = _within(wanted, self.MOST_ROWS)
        common = wanted[len(rare) :]
        clauses = [[one] for one in rare] + self._together(common)
        found = self._best(sql, clauses, wanted, scope, limit, most_rows=8 * self.MOST_ROWS)
        if len(found) < limit and common:
            clauses = [[one] for one in (common if scope.filters else common[:1])]
            found += self._best(sql, clauses, wanted, scope, limit, self.MOST_ROWS)
        return list(dict.fromkeys(found))[:limit]

    def best_among(self, sql: Sql, wanted: Sequence[Wanted], among: Selection, limit: int) -> list[int]:
        query = f"SELECT number FROM library_words WHERE number IN ({among.query})"
        return self._heaviest(sql, Selection(query, among.values), wanted, limit)

    def _together(self, common: Sequence[Wanted]) -> list[list[Wanted]]:
        """As many as make a match rare. A query's words go together more often than chance would have it."""
        words = [one for one in common if not one.token.startswith("_")]
        for count in range(2, len(words) + 1):
            expected = words[0].holders * prod(min(1, 3 * one.share) for one in words[1:count])
            if expected < self.MOST_ROWS / 2 or count == len(words):
                return [words[:count]]
        return []

    def _best(
        self, sql: Sql, clauses: list[list[Wanted]], wanted: Sequence[Wanted], scope: Scope, limit: int, most_rows: int
    ) -> list[int]:
        if not clauses:
            return []
        either = " | ".join(" & ".join(f"'{one.token}'" for one in clause) for clause in clauses)
        parts = [f"({either})", self._query(scope.filters), *(f"!'{token}'" for token in scope.hidden)]
        # A materialised match is planned without regard to the limit, which would tempt a scan of the whole table.
        query = (
            "WITH matches AS MATERIALIZED (SELECT number, tokens FROM library_words WHERE tokens @@ ?::tsquery) "
            "SELECT number FROM (SELECT * FROM matches LIMIT ?) AS kept"
        )
        return self._heaviest(sql, Selection(query, [" & ".join(filter(None, parts)), most_rows]), wanted, limit)

    def _heaviest(self, sql: Sql, among: Selection, wanted: Sequence[Wanted], limit: int) -> list[int]:
        score = " + ".join(["(tokens @@ ?::tsquery)::int * ?::float8"] * len(wanted)) or "number"
        weights = [value for one in wanted for value in (f"'{one.token}'", one.weight)]
        query = f"{among.query} ORDER BY {score} DESC, number DESC LIMIT ?"
        return [number for (number,) in sql.rows(query, [*among.values, *weights, limit])]

    def _query(self, filters: Filters) -> str:
        def quoted(token: str) -> str:
            return f"'{token[:-1]}':*" if token.endswith("*") else f"'{token}'"

        return " & ".join(f"({' | '.join(map(quoted, group))})" for group in filters)


def engine_of(sql: Sql) -> Engine:
    return Fts5() if sql.dialect["name"] == "sqlite" else Tsvector()
