"""Filters, paging and reports."""

import csv
import io
from hashlib import sha256
from uuid import uuid4

from pypdf import PdfReader

from tests.cases.cases import Case, connect_agent, furnished_case
from tests.history.reading import changes, latest, report
from tests.trails.bundles import bundle_of, key_of
from tests.trails.test_bundles import offline


def test_changes_are_filtered_by_time_actor_type_thing_and_words(server, user):
    case = Case(user)
    one, _ = case.task("Alpha"), case.seen_by(connect_agent(user)).task("Beta", notes="Ring the Dean")
    case.ok("POST", "/columns", {"name": "Gamma"})
    column, beta, alpha, _ = changes(user, case.id)
    for query, expected in [
        ({"since": beta["time"]}, [column, beta]),
        ({"since": alpha["time"], "until": beta["time"]}, [beta, alpha]),
        ({"since": alpha["time"][:10], "until": column["time"][:10], "type": "board.task_added"}, [beta, alpha]),
        ({"until": "2020-01-01"}, []),
        ({"since": "9999-12-31"}, []),
        ({"actor": beta["actor"]}, [beta]),
        ({"thing": one["id"]}, [alpha]),
        ({"thing": "task"}, [beta, alpha]),
        ({"q": "dean RING"}, [beta]),
    ]:
        assert changes(user, case.id, **query) == expected, query
    assert report(user, case.id, thing="task") == [alpha, beta]
    audit = user.ok("GET", f"/workspaces/{case.id}/audit", params={"since": alpha["time"], "until": beta["time"]})
    assert [entry["text"] for entry in audit["entries"]] == [beta["text"], alpha["text"]]
    for query in {"since": "yesterday"}, {"until": "2027-01-01T09:00:00"}, {"before": "12"}:
        assert "must be a day" in user.get(f"/trails/{case.id}/changes", params=query).text
    stranger = server.user()
    assert {stranger.status("GET", f"/trails/{case.id}/{view}") for view in ("changes", "actors", "report")} == {404}


def test_pages_of_a_workspace_and_its_documents_give_each_change_once(team):
    for number in range(3):
        doc = team.doc(f"<p>Text {number}</p>", f"Lease {number}")
        team.owner.ok("POST", "/files/doc", {"docId": doc.id, "name": "Filed"}, headers=team.headers)
    whole, paged, page = changes(team.owner, team.id, documents="true"), [], {"next": ""}
    while page["next"] is not None:
        query = {"documents": "true", "limit": 2, "before": page["next"]}
        page = team.owner.ok("GET", f"/trails/{team.id}/changes", params=query)
        paged += page["changes"]
    assert paged == whole == report(team.owner, team.id)[::-1]
    assert len({change["trail"] for change in whole}) == 4
    assert {change["trail"] for change in changes(team.owner, team.id)} == {team.id}


def test_a_long_value_is_shortened_on_a_page_and_whole_in_the_report(user):
    case = Case(user)
    case.task("Long", notes="word " * 1000)
    [notes] = [diff["after"] for diff in latest(user, case.id)["diffs"] if diff["field"] == "notes"]
    assert notes.endswith("… [1,000 more characters]")
    assert "word " * 1000 in [row["after"] for row in report(user, case.id, "csv")]


def test_no_cell_of_the_csv_starts_a_formula(user):
    case = Case(user)
    case.task('=HYPERLINK("http://x.example");+1,-2', notes="@a\n=b;\t-c")
    text = user.get(f"/trails/{case.id}/report").content.decode("utf-8-sig")
    assert "HYPERLINK" in text
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []


def test_the_pdf_gives_the_changes_and_a_checkpoint_that_a_later_bundle_extends(shared_servers, tmp_path):
    server = shared_servers(None)
    case = furnished_case(user := server.user())
    case.task("<b>#set page</b> & “more”")
    pdf = report(user, case.id, "pdf")
    text = "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    assert "Added the task “<b>#set page</b> & “more””" in text
    assert "Private Marker" not in text
    assert latest(user, case.id)["diffs"][0]["after"] == sha256(pdf).hexdigest()

    printed = "".join(text.rpartition("Checkpoint: ")[2].split())
    size = next(one["size"] for one in user.ok("GET", "/trails")["trails"] if one["id"] == case.id) - 1
    assert f"{case.id}{size}" in printed
    origin, _, rest = printed.partition(f"{case.id}{size}")
    name = key_of(server).partition("+")[0]
    root, _, signature = rest.partition(f"—{name}")
    (tmp_path / "kept.txt").write_text(f"{name}/{case.id}\n{size}\n{root}\n\n— {name} {signature[:92]}\n")
    (tmp_path / "bundle.zip").write_bytes(bundle_of(user, case.id).getvalue())
    assert origin.endswith(f"{name}/")
    assert offline(tmp_path, "bundle.zip", "--key", key_of(server), "--since", "kept.txt").returncode == 0


def test_changes_are_told_by_id_across_trails_but_only_to_those_who_may_read_them(server, user):
    stranger = server.user("Bo")
    cases = {"First": Case(user), "Theirs": Case(stranger), "Second": Case(user)}
    made = [case.change("POST", "/tasks", {"id": str(uuid4()), "title": title}) for title, case in cases.items()]
    told = user.ok("GET", "/trails/changes", params={"ids": ",".join([*reversed(made), made[0], "unknown", ""])})
    assert [one["text"] for one in told["changes"]] == ["Added the task “Second”", "Added the task “First”"]


def test_a_search_that_may_read_few_events_goes_on_from_where_it_stopped(user):
    case = Case(user)
    for title in "Needle", "Hay", "Straw":
        case.task(title)
    path, query = f"/trails/{case.id}/changes", {"q": "needle", "within": 2}
    first = user.ok("GET", path, params=query)
    second = user.ok("GET", path, params=query | {"before": first["next"]})
    assert (first["changes"], [one["text"] for one in second["changes"]]) == ([], ["Added the task “Needle”"])
