import pytest

from tests.library.samples import ARTICLES, VACCINES, found, import_articles


def test_imports_merge_retract_and_are_searchable_after_replay_and_restore(start_server, cluster):
    server = start_server(cluster)
    anyone = server.client()
    halves = [{"pmid": 1, "title": "Otters hold hands"}, {"doi": "10.1000/otter", "abstract": "Kelp anchors them."}]
    bad = [{"pmid": "x"}, {"year": 2001}]
    done = import_articles(server, [*halves, *bad, {"pmid": "101", "retracted": True}])
    assert (done.returncode, "3 added, 0 updated, 0 unchanged, 2 refused" in done.stdout) == (1, True)
    assert [line.split(": ")[1] for line in done.stderr.splitlines()] == ["line 3", "line 3", "line 4"]
    [absorbed] = found(anyone, "kelp")

    done = import_articles(server, [{"pmid": "1", "doi": "doi:10.1000/OTTER", "year": 2007}, halves[0], VACCINES])
    assert (done.returncode, "0 added, 2 updated, 1 unchanged" in done.stdout) == (0, True)
    [otters] = anyone.ok("GET", "/api/articles")["results"]
    assert (otters["title"], otters["abstract"], otters["year"]) == ("Otters hold hands", "Kelp anchors them.", 2007)
    assert anyone.ok("GET", f"/api/bulk?ids={absorbed}")["results"] == [otters]
    assert (found(anyone, "kelp"), found(anyone, "vaccines")) == (["pmid-1"], [])
    assert server.cli("library", "reinstate", "10.1000/cold").returncode == 0

    before = anyone.ok("GET", "/api/articles/search?query=kelp+vaccines")
    assert len(before["results"]) == 2
    assert (
        server.cli("replay").returncode == server.cli("backup", backup := str(server.folder / "backup")).returncode == 0
    )
    assert anyone.ok("GET", "/api/articles/search?query=kelp+vaccines") == before
    server.kill()
    server.environment |= {"DATABASE_URL": "", "ATTESTARY_DATA": str(server.folder / "restored")}
    server.environment["ATTESTARY_SECRET"] = (server.data / "secret").read_text()
    assert server.cli("restore", backup).returncode == 0
    server.start()
    assert anyone.ok("GET", "/api/articles/search?query=kelp+vaccines") == before


def test_a_model_finds_an_article_that_shares_no_word_with_the_question(start_server):
    server, question = start_server(), "honeybee swarm deciding where hive goes"
    import_articles(server, ARTICLES)
    assert found(server.client(), question) == []
    done = server.cli("library", "model")
    if "cannot be downloaded" in done.stderr:
        pytest.skip("The Hugging Face Hub cannot be reached")
    assert "embedded: 4" in done.stdout, done.stderr
    assert found(server.client(), question) == ["pmid-104"]
    assert server.cli("library", "retract", "104").returncode == 0
    assert found(server.client(), question) == []
