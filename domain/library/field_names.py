"""What exports call the fields of a record."""

import re
from functools import lru_cache
from typing import NamedTuple

# The better name comes first. One after `|` may mean something else, and counts only where a row has no other.
_NAMES = {
    "title": "title articletitle documenttitle papertitle primarytitle titleprimary itemtitle | displayname",
    "abstract": "abstract abstractnote abstracttext summary description text",
    "authors": """authors author authorfullnames authornames authorsprimary creators creator authorships
        authorshipsauthordisplayname authorshipsrawauthorname authorstring authorlist""",
    "year": """year publicationyear pubyear yearpublished publishedyear date publicationdate pubdate published issued
        datepublished dateofpublication coverdate""",
    "journal": """journal journaltitle journalbook journalname publicationtitle sourcetitle containertitle booktitle
        periodicalfull primarylocationsourcedisplayname hostvenuedisplayname proceedingstitle periodicalabbrev
        journalabbreviation shortjournal | publication secondarytitle venue source""",
    "volume": "volume bibliovolume journalvolume vol",
    "issue": "issue issuenumber biblioissue journalissue | number",
    "pages": "pages page pagination pagerange",
    "first_page": "firstpage startpage pagestart bibliofirstpage beginningpage",
    "last_page": "lastpage endpage pageend bibliolastpage otherpages endingpage",
    "article_number": "articlenumber artno artnumber",
    "doi": "doi idsdoi itemdoi doilink digitalobjectidentifier",
    "pmid": "pmid pubmedid medlinepmid idspmid",
    "topics": """topics topic mesh meshterms meshheadings keywords keyword authorkeywords indexkeywords tags manualtags
        automatictags subjects subject keywordsplus keywordsdisplayname topicsdisplayname meshdescriptorname
        emtreedrugindextermsmajorfocus emtreedrugindexterms emtreemedicalindextermsmajorfocus
        emtreemedicalindexterms""",
    "type": "type itemtype documenttype publicationtype publicationtypes doctype referencetype",
    "link": "link url externalurl articleurl plink fulltextlink primarylocationlandingpageurl",
    "is_open_access": "isopenaccess openaccess isoa openaccessisoa",
    "retracted": "retracted isretracted",
    "status": "status",
}


class FieldName(NamedTuple):
    field: str
    rank: int
    is_doubtful: bool


_FIELDS = {
    name: FieldName(field, rank, is_doubtful="|" in names.split()[:rank])
    for field, names in _NAMES.items()
    for rank, name in enumerate(names.split())
}


@lru_cache(maxsize=1024)
def field_named(name: str) -> FieldName | None:
    """Case, spaces and punctuation do not matter."""
    return _FIELDS.get(re.sub("[^a-z]", "", name.lower()))
