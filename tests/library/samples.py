import json

VACCINES = {
    "pmid": "101",
    "doi": "10.1000/cold",
    "title": "Vaccine storage in village clinics",
    "authors": ["Müller, Jörg", "O'Neil, Ann"],
    "year": 1992,
    "journal": "Cold Chain & Care",
    "abstract": "We logged refrigerator temperatures in 40 clinics. In 15% of them, vaccines froze during storage.",
    "topics": ["Vaccines", "Refrigeration"],
}
FRIDGES = {
    "pmid": "102",
    "title": "Solar refrigerators for clinics",
    "year": 2019,
    "type": "report",
    "abstract": "Solar refrigerators held their temperatures through the rainy season, so no vaccines were lost.",
    "topics": ["Refrigeration"],
}
MARSHES = {
    "doi": "10.1000/marsh",
    "title": "Salt marshes <q>break</q> storm waves",
    "year": 2014,
    "abstract": "Marsh grass was tested in a wave flume. Salt marshes cut the height of storm waves by a fifth.",
}
UNDATED = {"pmid": "104", "abstract": "Bees choose nest sites by quorum. Scouts dance for the better cavity."}
WITHDRAWN = {"pmid": "105", "title": "Magnets cure hiccups", "abstract": "Magnets cured hiccups.", "retracted": True}
ARTICLES = [VACCINES, FRIDGES, MARSHES, UNDATED, WITHDRAWN]

RULES = {
    "guardrails": [
        {"id": "no-miracles", "phrases": ["miracle cure"], "message": "Promise no cures.", "prefer": "treatment"}
    ],
    "facts": [{"id": "freezing", "statement": "Vaccines froze in 15% of village clinics.", "source": "pmid-101"}],
}


def import_articles(server, articles):
    path = server.folder / "articles.jsonl"
    path.write_text("".join(f"{json.dumps(article)}\n" for article in articles))
    return server.cli("library", "import", str(path))


def load_rules(server, rules):
    (path := server.folder / "rules.json").write_text(json.dumps(rules))
    return server.cli("library", "rules", str(path))


def found(client, query, **filters):
    results = client.ok("GET", "/api/articles/search", params={"query": query, **filters})["results"]
    return [article["id"] for article in results]
