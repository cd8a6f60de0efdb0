"""Each database's full-text engine, asked for candidates. Both are given the same tokens, already stemmed.

Neither engine's own ranking is used: FTS5's is slow over common words, and PostgreSQL's ignores how rare a word is.
Candidates are the articles whose matching tokens weigh most.
"""

from collections.abc import Collection, Mapping, Sequence
from math import exp, prod
from typing import NamedTuple, Protocol

from attestary.infra.store.database import Sql

Tokens = Mapping[int, Collection[str]]  # By article number.
Filters = Sequence[Sequence[str]]  # An article must have a token of each.


class Wanted(NamedTuple):
    token: str
    holders: int
    weight: float


class Engine(Protocol):
    create: Sequence[str]
    clear: str
    settle: Sequence[str]  # Makes searches quick again after many changes, and drops what was deleted.

    def add(self, sql: Sql, tokens: Tokens) -> None: ...

    def remove(self, sql: Sql, tokens: Tokens) -> None: ...

    def count(self, sql: Sql, changes: Mapping[str, int]) -> None:
        """Add to the tokens' numbers of holders."""

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], filters: Filters, limit: int) -> list[int]:
        """`wanted` is rarest first."""


_ADD_UP = "ON CONFLICT (token) DO UPDATE SET holders = library_tokens.holders + excluded.holders"


def _within(wanted: Sequence[Wanted], budget: int) -> Sequence[Wanted]:
    """The rarest tokens, whose holders together fit the budget. So a search's cost does not grow with the library."""
    for at, one in enumerate(wanted):
        if (budget := budget - one.holders) < 0:
            return wanted[:at]
    return wanted


class Fts5:
    MOST_POSTINGS = 50_000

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

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], filters: Filters, limit: int) -> list[int]:
        import numpy as np

        def holders(*groups: Sequence[str]) -> "np.typing.NDArray[np.int64]":
            match = " AND ".join("(" + " OR ".join(f'"{token}"' for token in group) + ")" for group in groups)
            [(numbers,)] = sql.rows(
                "SELECT group_concat(rowid) FROM library_words WHERE library_words MATCH ?", [match]
            )
            return np.fromstring(numbers or "", np.int64, sep=",")

        chosen = wanted if filters else _within(wanted, self.MOST_POSTINGS) or wanted[:1]
        lists = [holders([one.token]) for one in chosen]
        scores = np.bincount(np.concatenate(lists), np.repeat([one.weight for one in chosen], [*map(len, lists)]))
        numbers = np.flatnonzero(scores > 0)
        if filters:
            numbers = numbers[np.isin(numbers, holders(*filters))]
        if len(numbers) > limit:  # Of equals, the newer wins.
            numbers = numbers[np.argpartition(scores[numbers] + numbers * 1e-12, -limit)[-limit:]]
        return [int(number) for number in numbers]

    def _rows(self, tokens: Tokens) -> list[tuple[int, str]]:
        return [(number, " ".join(tokens[number])) for number in sorted(tokens)]


class Tsvector:
    MOST_ROWS = 1500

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

    def candidates(self, sql: Sql, wanted: Sequence[Wanted], filters: Filters, limit: int) -> list[int]:
        """Each match costs a page read, so only rare tokens match alone, and the next rarest only together."""
        rare = _within(wanted, self.MOST_ROWS)
        common = wanted[len(rare) :]
        clauses = [[one] for one in rare] + self._together(common)
        found = self._best(sql, clauses, wanted, filters, limit, most_rows=8 * self.MOST_ROWS)
        if len(found) < limit and common:
            clauses = [[one] for one in (common if filters else common[:1])]
            found += self._best(sql, clauses, wanted, filters, limit, self.MOST_ROWS)
        return list(dict.fromkeys(found))[:limit]

    def _together(self, common: Sequence[Wanted]) -> list[list[Wanted]]:
        """As many as make a match rare. A weight is minus the log of a word's share, and a query's words correlate."""
        words = [one for one in common if not one.token.startswith("_")]
        for count in range(2, len(words) + 1):
            expected = words[0].holders * prod(min(1, 3 * exp(-one.weight)) for one in words[1:count])
            if expected < self.MOST_ROWS / 2 or count == len(words):
                return [words[:count]]
        return []

    def _best(
        self,
        sql: Sql,
        clauses: list[list[Wanted]],
        wanted: Sequence[Wanted],
        filters: Filters,
        limit: int,
        most_rows: int,
    ) -> list[int]:
        if not clauses:
            return []
        either = [" & ".join(f"'{one.token}'" for one in clause) for clause in clauses]
        groups = [either, *([f"'{token}'" for token in group] for group in filters)]
        match = " & ".join(f"({' | '.join(group)})" for group in groups)
        score = " + ".join(["(tokens @@ ?::tsquery)::int * ?::float8"] * len(wanted))
        # A materialised match is planned without regard to the limit, which would tempt a scan of the whole table.
        query = (
            "WITH matches AS MATERIALIZED (SELECT number, tokens FROM library_words WHERE tokens @@ ?::tsquery) "
            f"SELECT number FROM (SELECT * FROM matches LIMIT ?) AS kept ORDER BY {score} DESC, number DESC LIMIT ?"
        )
        weights = [value for one in wanted for value in (f"'{one.token}'", one.weight)]
        return [number for (number,) in sql.rows(query, [match, most_rows, *weights, limit])]


def engine_of(sql: Sql) -> Engine:
    return Fts5() if sql.dialect["name"] == "sqlite" else Tsvector()
