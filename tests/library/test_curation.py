"""An operator's uploads and changes. The tests share a server, so each has words and ids of its own."""

import json
from contextlib import ExitStack

import pytest

from tests.cases.printed_pages import scanned, typeset
from tests.harness.server import Server
from tests.harness.waiting import eventually
from tests.library.samples import found

OTTERS = typeset(
    "Sea otters anchor themselves in kelp while they sleep\nMia Brandt\ndoi:10.5555/otter.1",
    "Pups were weighed on a hanging scale each week. The heaviest pup weighed nine kilograms at weaning.",
    "Urchins were counted along six transects. Barrens shrank wherever rafts of otters had settled.",
)
ABOUT_PUPS = {"message": "How much did the heaviest otter pup weigh at weaning?"}


@pytest.fixture(scope="module")
def servers(tmp_path_factory, postgres):
    started = {}
    with ExitStack() as stack:

        def on(cluster):
            if cluster not in started:
                folder, url = tmp_path_factory.mktemp("curated"), cluster and cluster.new_database()
                started[cluster] = stack.enter_context(Server(folder, url, workers=1, ATTESTARY_RATE_LIMITS="off"))
            return started[cluster]

        yield on
        for server in started.values():
            server.assert_replays()


@pytest.fixture
def server(servers, cluster):
    return servers(cluster)


def upload(operator, content, name="records.json", **fields):
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    return operator.post("/api/articles/import", files={"file": (name, data)}, data=fields)


def counts(response):
    return tuple(response.json()[outcome] for outcome in ("added", "updated", "unchanged"))


def undo(operator, response):
    done = operator.post(f"/trails/system/changes/{response.headers['attestary-change']}/undo")
    assert done.is_success, done.text
    return done


def article(client, name):
    return client.ok("GET", "/api/articles/lookup", params={"slug": name})


def cited(client, question):
    events = client.post("/api/ask", json=question, headers={"Accept": "text/event-stream"}).text
    return json.loads(events.split("\n")[0].removeprefix("data: "))["citations"]


def test_an_upload_a_correction_and_a_removal_are_each_undone(server, operator):
    records = [{"pmid": 11, "title": "Lichens date moraines", "year": "soon", "shelf": "B4"}, {"year": 2001}]
    uploaded = upload(operator, records)
    reply = uploaded.json()
    assert (counts(uploaded), reply["ids"], reply["unused_fields"]) == ((1, 0, 0), ["pmid-11"], ["shelf"])
    assert ("'soon'" in reply["warnings"][0]["text"], len(reply["refused"])) == (True, 1)
    assert found(operator, "moraines") == ["pmid-11"]
    undo(operator, uploaded)
    assert (found(operator, "moraines"), operator.status("GET", "/library/pmid-11")) == ([], 404)
    assert counts(upload(operator, records)) == (1, 0, 0)

    corrected = operator.patch("/api/articles/pmid-11", json={"title": "Lichens date rockfalls", "pages": "3 – 9"})
    assert (corrected.json()["pages"], found(operator, "rockfalls")) == ("3-9", ["pmid-11"])
    assert counts(upload(operator, records)) == (0, 0, 1)
    operator.ok("PATCH", "/api/articles/pmid-11", {"year": 1999})
    undo(operator, corrected)
    assert (article(operator, "pmid-11")["title"], article(operator, "pmid-11")["year"]) == (records[0]["title"], 1999)
    eventually(lambda: found(operator, "moraines") == ["pmid-11"])

    removed = operator.delete("/api/articles/pmid-11")
    assert (removed.json()["status"], found(operator, "moraines")) == ("removed", [])
    assert "stays out" in upload(operator, records).json()["warnings"][0]["text"]
    undo(operator, removed)
    eventually(lambda: found(operator, "moraines") == ["pmid-11"])
    operator.ok("DELETE", "/api/articles/pmid-11")
    assert operator.ok("POST", "/api/articles/pmid-11/restore")["status"] == "published"


@pytest.mark.sqlite_only
def test_bad_changes_are_refused_with_their_cause(server, operator, user):
    upload(operator, [{"pmid": 21, "title": "Tardigrades survive drying"}])
    assert (upload(user, []).status_code, user.status("DELETE", "/api/articles/pmid-21")) == (403, 403)
    for body in {"title": None}, {"doi": "soon"}, {"link": "javascript:alert(1)"}, {"titel": "Typo"}:
        assert operator.status("PATCH", "/api/articles/pmid-21", body) == 400
    assert operator.status("POST", "/api/articles/pmid-21/merge", {"into": "21"}) == 400
    assert upload(operator, b"Dear reader,\nAbstract\nThis is a letter.").json()["error"] == "unknown_format"
    assert upload(operator, b"%PDF-1.7 and no more", "cut.pdf").status_code == 400
    assert upload(operator, [{"title": "One"}] * 5001).status_code == 413


@pytest.mark.sqlite_only
def test_only_one_work_is_merged_and_importing_again_changes_nothing(operator):
    chapters = [
        {"title": title, "authors": [author], "doi": "10.5555/dunes"}
        for title, author in [("How dunes form", "Brandt, Mia"), ("Beetles of the foredune", "Costa, Rui")]
    ]
    editorials = [{"title": "Editorial", "year": 2020, "journal": "Dune Notes", "issue": issue} for issue in "12"]
    twice = [chapters[0] | {"year": 2018}, {"title": "HOW DUNES FORM.", "doi": "10.5555/DUNES", "year": 2019}]
    first = upload(operator, chapters + editorials + twice)
    assert (counts(first), len(first.json()["ids"])) == ((4, 2, 0), 4)
    assert "another work" in first.json()["warnings"][0]["text"]
    again = upload(operator, chapters + editorials + twice)
    assert (counts(again), "attestary-change" in again.headers) == ((0, 0, 6), False)
    assert found(operator, "https://doi.org/10.5555/dunes") == first.json()["ids"][:2]
    assert "Several" in upload(operator, [{"doi": "10.5555/dunes", "retracted": True}]).json()["refused"][0]["text"]


@pytest.mark.sqlite_only
def test_likely_duplicates_are_merged_or_told_apart(operator):
    rows = [
        {"pmid": 31, "title": "Voles in field margins", "year": 2016},
        {"title": "Voles in Field-Margins.", "year": 2016, "journal": "Farm Ecology"},
        {"pmid": 33, "title": "Shrew tunnels under snow", "authors": ["Eng T"], "year": 2001},
        {"pmid": 34, "title": "Shrew tunnels under snow: a reply", "authors": ["Eng, Tove"], "year": 2001},
    ]
    ids = upload(operator, rows).json()["ids"]

    def listed():
        pairs = operator.ok("GET", "/api/articles/duplicates")["results"]
        return [(one["reason"], own) for one in pairs if (own := [row["id"] for row in one["articles"]])[0] in ids]

    assert listed() == [("same_title", ids[:2]), ("similar_title", ids[2:])]
    merged = operator.post(f"/api/articles/{ids[1]}/merge", json={"into": ids[0]})
    operator.ok("POST", f"/api/articles/{ids[2]}/distinct", {"other": ids[3]})
    assert (merged.json()["journal"], listed(), counts(upload(operator, rows))) == ("Farm Ecology", [], (0, 0, 4))
    undo(operator, merged)
    assert (article(operator, ids[0])["journal"], listed()) == ("", [("same_title", ids[:2])])


def test_an_answer_quotes_a_papers_text_and_not_its_reference_list(operator, user):
    titles = ["Puffin burrow depth", "Depth of the puffin burrow", "Puffin burrow depth on cliffs"]
    paper = typeset(
        "Seabirds of the northern stacks\nRui Costa\ndoi:10.5555/stacks.1",
        "We probed each puffin burrow with a cane. Its depth was one metre on average, as others found (Lind, 2018).",
        "\n".join(f"Lind A, Costa R: {title}. Seabird Notes 201{at}, 4:1{at}-29." for at, title in enumerate(titles)),
    )
    upload(operator, paper, "stacks.pdf")
    assert [one["page"] for one in cited(user, {"message": "What is the puffin burrow depth?"})] == [2]


def test_an_answer_cites_the_page_of_a_full_text_to_those_who_may_read_it(server, operator, user):
    anyone = server.client()
    upload(
        operator, [{"pmid": 41, "doi": "10.5555/otter.1", "title": "Kelp anchors", "authors": "Brandt M", "year": 2007}]
    )
    attached = upload(operator, OTTERS, "download.pdf")
    assert (attached.json()["ids"], attached.json()["matched_by"]) == (["pmid-41"], "doi")
    assert counts(upload(operator, OTTERS, "again.pdf")) == (0, 0, 1)

    first = cited(user, ABOUT_PUPS)[0]
    assert (first["page"], first["authors"], first["year"]) == (2, "Brandt M", 2007)
    assert first["passage"] == "The heaviest pup weighed nine kilograms at weaning."
    assert user.get(first["file_url"]).content == OTTERS
    assert "six transects" in user.ok("GET", "/api/articles/pmid-41/pages/3")["text"]
    assert user.status("GET", "/api/articles/pmid-41/pages/4") == 404
    assert found(user, '"six transects"') == found(user, "urchins") == ["pmid-41"]

    def sees_nothing(client, status):
        assert (cited(client, ABOUT_PUPS), found(client, "urchins"), found(client, '"six transects"')) == ([], [], [])
        assert "suggestion" not in client.ok("GET", "/api/articles/search?query=transectz")
        assert [client.status("GET", f"/api/articles/pmid-41/{part}") for part in ("file", "pages/1")] == [status] * 2

    sees_nothing(anyone, 401)
    published = operator.patch("/api/articles/pmid-41", json={"audience": "public"})
    assert cited(anyone, ABOUT_PUPS) == cited(user, ABOUT_PUPS) != []
    undo(operator, published)
    sees_nothing(anyone, 401)
    operator.ok("PATCH", "/api/articles/pmid-41", {"audience": "operators"})
    sees_nothing(user, 403)
    assert cited(operator, ABOUT_PUPS)[0]["page"] == 2

    removed = operator.delete("/api/articles/pmid-41/file")
    sees_nothing(operator, 404)
    undo(operator, removed)
    eventually(lambda: found(operator, "urchins"))


@pytest.mark.sqlite_only
def test_a_folder_of_pdfs_is_matched_by_title_and_a_scan_is_read(server, operator, tmp_path):
    title = "Wombats dig burrows that shelter lizards from bushfires"
    (tmp_path / "a scan.PDF").write_bytes(
        scanned(typeset(f"{title}\nRui Costa\nSkinks hid in eleven burrows."), dots=120)
    )
    (tmp_path / "other.pdf").write_bytes(typeset("Terns carry sand eels crosswise in their bills"))
    (tmp_path / "records.ris").write_text(f"TY  - JOUR\nTI  - {title}\nAU  - Costa, R.\nER  - \n")
    done = server.cli("library", "import", tmp_path)
    assert (done.returncode, "by its title" in done.stdout, "No record matches" in done.stderr) == (0, True, True)
    assert server.cli("replay").returncode == 0
    [hit] = operator.ok("GET", "/api/articles/search?query=skinks")["results"]
    assert (hit["title"], hit["page"]) == (title, 1)

    [stand_in] = found(operator, "terns")
    upload(operator, [{"pmid": 51, "title": "Terns carry sand-eels crosswise in their bills."}])
    assert upload(operator, (tmp_path / "other.pdf").read_bytes()).json()["matched_by"] == "title"
    assert (article(operator, stand_in)["id"], found(operator, "terns")) == ("pmid-51", ["pmid-51"])
    exported = server.cli("library", "export", "--format", "csl-json").stdout
    assert exported == operator.get("/api/library/export?format=csl-json").text
    assert title in [item.get("title") for item in json.loads(exported)]
