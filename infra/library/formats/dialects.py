"""The tags of RIS, MEDLINE, Web of Science and EndNote."""

import re

from attestary.infra.library.formats.rows import Fields
from attestary.infra.library.formats.tagged import TaggedFormat, Tags

_RIS_TYPES = {"JOUR", "EJOUR", "BOOK", "CHAP", "CONF", "CPAPER", "RPRT", "THES"}
_LABELLED_PMID = re.compile(r"(?i)(?:\bPMID:?\s*|^PUBMED |MEDLINE:|pubmed(?:\.ncbi\.nlm\.nih\.gov)?/)(\d+)")
_LABELLED_DOI = re.compile(r"(?i)(?:^|doi\.org/|^doi:?\s*)(10\.\d{4,9}/\S+)")


def pmid_among(notes: list[str], *, accession: str, database: str) -> str:
    """For a format with no place for it. An accession number is one only if it is from PubMed."""
    if found := next(filter(None, map(_LABELLED_PMID.search, notes)), None):
        return found[1]
    is_pubmeds = re.search("(?i)pubmed|medline|nlm", database) and "embase" not in database.lower()
    return accession if accession.isdigit() and is_pubmeds else ""


def _values(tags: Tags, names: str) -> list[str]:
    return [value for tag in names.split() for value in tags.get(tag, ()) if value]


def _first(tags: Tags, names: str) -> str:
    return next(iter(_values(tags, names)), "")


def _from_ris(tags: Tags) -> Fields:
    kind, database = "".join(tags.pop("TY", [])).upper(), " ".join(_values(tags, "DB DP"))
    pmid = pmid_among(_values(tags, "AN UR N1 M2 U2 ID C3"), accession=_first(tags, "AN"), database=database)
    source = f"{database} {_first(tags, 'UR')}".lower()
    own_tag = "C2" if "scopus" in source else "C5" if "embase" in source else "PM"
    fields: Fields = [("type", kind if kind in _RIS_TYPES else "other")]
    fields.append(("pmid", pmid))
    if _first(tags, own_tag).isdigit():
        fields.append(("pmid", tags.pop(own_tag)[0]))
    if not _first(tags, "DO DI"):  # EBSCO has it in L3, and older exports in a note or a link.
        places = tags.pop("L3", []) + _values(tags, "M3 N1 UR L2")
        fields += [("doi", found[1]) for found in map(_LABELLED_DOI.search, places) if found]
    if kind in ("BOOK", "EDBOOK") and not _first(tags, "AU A1"):
        fields.append(("authors", _values(tags, "ED A2")))
    return fields


RIS = TaggedFormat(
    opening=re.compile(r"\s*(?:TY|TI|T1|AU|A1) {1,2}-"),
    line=re.compile(r"\s*([A-Z][A-Z0-9]) {1,2}-(?:\s(.*))?"),
    start="TY",
    end="ER",
    listed=("KW", "AU", "A1", "UR", "DO"),
    names={
        "title": "TI T1 CT",
        "abstract": "AB N2",
        "authors": "AU A1",
        "year": "PY Y1 DA",
        "journal": "JF T2 JO JA J2 J1 BT",
        "volume": "VL",
        "issue": "IS",
        "first page": "SP",
        "last page": "EP",
        "article number": "C7",
        "doi": "DO DI",
        "link": "UR",
        "topics": "KW",
    },
    worked_out=_from_ris,
)


def _from_medline(tags: Tags) -> Fields:
    identifiers = tags.pop("AID", []) + tags.pop("LID", [])
    types = tags.pop("PT", [])
    return [
        *(("doi", one.removesuffix("[doi]")) for one in identifiers if one.endswith("[doi]")),
        ("topics", [heading.partition("/")[0] for heading in tags.pop("MH", [])]),
        ("authors", (tags.get("FAU") or tags.get("AU", [])) + tags.pop("CN", [])),
        ("type", "book" if "BTI" in tags else "article"),
        ("retracted", "Retracted Publication" in types or "RIN" in tags),
    ]


MEDLINE = TaggedFormat(
    opening=re.compile(r"\s*PMID- ?\d"),
    line=re.compile(r"(?=.{4}-)([A-Z]{2,4}) *-(?: ?(.*))?"),
    start="PMID",
    names={
        "pmid": "PMID",
        "title": "TI TT BTI",
        "abstract": "AB OAB",
        "authors": "FAU AU",
        "year": "DP",
        "journal": "JT TA BTI",
        "volume": "VI",
        "issue": "IP",
        "pages": "PG",
        "topics": "OT",
    },
    worked_out=_from_medline,
    retractions=lambda tags: re.findall(r"PMID: (\d+)", " ".join(tags.get("ROF", ()))),
)


def _from_web_of_science(tags: Tags) -> Fields:
    kinds = _first(tags, "DT").lower()
    kind = "chapter" if "chapter" in kinds else "conference-paper" if kinds.startswith("proceedings") else None
    return [
        ("type", kind or {"B": "book", "P": "patent"}.get(_first(tags, "PT"), "article")),
        ("retracted", "retracted publication" in kinds),
        ("pmid", pmid_among(_values(tags, "UT"), accession="", database="")),
        *(("topics", terms) for terms in tags.pop("DE", []) + tags.pop("ID", [])),
    ]


WEB_OF_SCIENCE = TaggedFormat(
    opening=re.compile(r"FN (?:Clarivate|Thomson|ISI)|PT [A-Z]\s*$"),
    line=re.compile(r"([A-Z][A-Z0-9])(?: (.*))?"),
    start="PT",
    end="ER",
    listed=("AU", "AF", "CA", "GP", "BA", "BF", "BE"),
    names={
        "title": "TI",
        "abstract": "AB",
        "authors": "AF AU CA GP BF BA BE",
        "year": "PY EA",
        "journal": "SO JI",
        "volume": "VL",
        "issue": "IS",
        "pages": "PS",
        "first page": "BP",
        "last page": "EP",
        "article number": "AR",
        "doi": "DI",
        "pmid": "PM",
        "open access": "OA",
    },
    worked_out=_from_web_of_science,
)

ENDNOTE = TaggedFormat(
    opening=re.compile(r"%0 \w|%[AT] \S"),
    line=re.compile(r"(%\S)(?: (.*))?"),
    start="%0",
    ends_at_a_gap=True,
    listed=("%K", "%U"),
    names={
        "type": "%0",
        "title": "%T",
        "abstract": "%X",
        "authors": "%A",
        "year": "%D",
        "journal": "%J %B",
        "volume": "%V",
        "issue": "%N",
        "pages": "%P",
        "doi": "%R",
        "link": "%U",
        "topics": "%K",
    },
    worked_out=lambda tags: [
        ("pmid", pmid_among(_values(tags, "%U %Z"), accession=_first(tags, "%M"), database=_first(tags, "%~ %W")))
    ],
)

TAGGED_FORMATS = (RIS, MEDLINE, WEB_OF_SCIENCE, ENDNOTE)
