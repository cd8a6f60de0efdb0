import pytest

from tests.library.samples import found


def test_the_list_is_newest_first_and_leaves_out_retracted_works(server):
    anyone = server.client()
    first = anyone.ok("GET", "/api/articles?limit=3")
    assert (first["total"], first["total_pages"], len(first["results"])) == (4, 2, 3)
    undated = first["results"][0]
    assert "year" not in undated
    assert undated["title"] == "Bees choose nest sites by quorum. Scouts dance for the better cavity."

    second = anyone.ok("GET", f"/api/articles?limit=3&cursor={first['next_cursor']}")
    assert second == anyone.ok("GET", "/api/articles?limit=3&page=2")
    [vaccines] = second["results"]
    assert (vaccines["authors"], vaccines["year"], second["next_cursor"]) == ("Müller, Jörg; O'Neil, Ann", 1992, None)
    for query in "page=0", "page=351", "page=x", "limit=51", "limit=1.5", "cursor=x":
        assert anyone.get(f"/api/articles?{query}").json()["error"] == "invalid_pagination"


def test_bulk_keeps_the_order_and_names_what_is_missing(server):
    anyone = server.client()
    for path in "/api/articles/bulk", "/api/bulk":
        reply = anyone.ok("GET", f"{path}?ids=pmid-102,nope,pmid-101,pmid-102,pmid-105")
        assert [article["pmid"] for article in reply["results"]] == ["102", "101"]
        assert (reply["not_found"], reply["requested"], reply["returned"]) == (["nope", "pmid-105"], 4, 2)
        for query in "", "ids=a,,b", "ids=a_b", "ids=" + ",".join(map(str, range(51))):
            assert anyone.get(f"{path}?{query}").json()["error"] == "invalid_ids"


def test_an_articles_url_leads_to_it_and_its_text_stays_text(server):
    anyone = server.client()
    article = anyone.ok("GET", "/api/articles/lookup?doi=https://doi.org/10.1000/MARSH")
    assert anyone.ok("GET", article["url"]) == article
    assert "&lt;q&gt;break" in anyone.get(article["url"], headers={"Accept": "text/html"}).text
    assert [anyone.status("GET", f"/library/{name}") for name in ("pmid-105", "pmid-9")] == [410, 404]


def test_search_ranks_and_filters(server):
    anyone = server.client()
    assert found(anyone, "storing vaccine storage") == ["pmid-101", "pmid-102"]
    assert found(anyone, "vaccines", year="2000-2020") == found(anyone, "vaccines", type="report") == ["pmid-102"]
    assert found(anyone, "muller", topic="vaccines") == ["pmid-101"]
    assert found(anyone, "vaccines", year="1800") == found(anyone, "magnets hiccups") == found(anyone, "the") == []
    assert found(anyone, "\"bees* NEAR( ' \\ & !:") == ["pmid-104"]
    [related] = anyone.ok("GET", "/api/articles/related?pmid=101&depth=2")["results"]
    assert (related["id"], related["shared_topics"]) == ("pmid-102", ["Refrigeration"])


def test_search_takes_phrases_operators_fields_prefixes_and_a_doi(server):
    anyone = server.client()
    expected = {
        '"vaccines froze"': [101],
        '"froze vaccines"': [],
        "vaccines NOT solar": [101],
        "vaccines AND (solar OR quorum)": [102],
        "scouts OR rainy": [102, 104],
        "title:vaccine": [101],
        'abstract:"village clinics"': [],
        "clinics[tiab] NOT year:1990-1995": [102],
        'author:"Jörg Müller" journal:chain': [101],
        "topic:refrigeration type:report": [102],
        "refrigerat*": [101, 102],
        'title:"solar refr*"': [102],
        "NOT (clinics OR marsh)": [104],
        "See Müller (doi:10.1000/COLD).": [101],
        "year:1000-2999 NOT (solar OR (marsh NOT (bee* OR (a1 NOT (b1 OR (c1 NOT (d1 OR title:e1*)))))))": [101],
        "zz OR (" * 7 + "title:vaccinat*" + ") clinics NOT solar" * 7: [101],
        "PMID: 102": [102],
        "10.1000/vaccines": [],
        "Are vaccines NOT solar?": [101, 102],
    }
    assert {query: sorted(found(anyone, query)) for query in expected} == {
        query: [f"pmid-{number}" for number in numbers] for query, numbers in expected.items()
    }
    assert len(found(anyone, "vaccines NOT solar", syntax="off")) == 2
    assert anyone.status("GET", "/api/articles/search?query=(solar&syntax=on") == 400
    mistyped = anyone.ok("GET", "/api/articles/search?query=title:Vacine AND refrigirators")
    assert (mistyped["read_as"], mistyped["suggestion"]) == ("syntax", "title:vaccine AND refrigerators")


@pytest.mark.sqlite_only
def test_articles_are_exported_by_their_ids(server):
    anyone = server.client()
    assert anyone.get("/api/articles/export?ids=pmid-101,pmid-102&format=bibtex").text.count("\n@") == 1
    assert "AU  - Müller, Jörg" in anyone.get("/api/articles/export?ids=pmid-101").text
    assert anyone.status("GET", "/api/articles/export?ids=pmid-105") == 404
    assert anyone.status("GET", "/api/library/export") == 401
