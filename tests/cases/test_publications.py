from io import BytesIO

import docx

from tests.fakes.crossref import CORRECTED, CORRECTED_ENTRY, RETRACTED, RETRACTED_ENTRY, SOUND, SOUND_ENTRY

UNKNOWN_ENTRY = "Okafor A (2018) A paper that no registry has heard of. J Coast Ecol 3:1–9"


def rows(tracker):
    names = {field["id"]: field["name"] for field in tracker["fields"]}
    return [{names[key]: value for key, value in one["values"].items()} | one for one in tracker["records"]]


def test_a_cv_fills_a_tracker_with_counts_and_retractions(case):
    cv = docx.Document()
    cv.add_heading("Ada Okafor")
    cv.add_paragraph("PhD in Ecology, 2015. Lecturer since 2019.")
    cv.add_heading("Publications")
    for entry in SOUND_ENTRY, RETRACTED_ENTRY, UNKNOWN_ENTRY:
        cv.add_paragraph(entry, style="List Number")
    cv.save(saved := BytesIO())
    reply = case.ok("POST", "/publications/cv", files={"file": ("cv.docx", saved.getvalue())})

    sound, retracted = rows(reply["tracker"])
    assert (sound["Citations"], sound["Year"], sound["req"]) == ("37", "2019", "Scholarly articles")
    assert (retracted["status"], retracted["Notices"], retracted["req"]) == ("Retracted", "retraction", None)
    assert (reply["retracted"], [one["text"] for one in reply["unmatched"]]) == ([RETRACTED["DOI"]], [UNKNOWN_ENTRY])
    case.undo(case.ok("GET", "/events")[0]["id"])
    assert case.ok("GET")["trackers"] == []


def test_dois_and_wrapped_references_are_added_once(case):
    dois = f"https://doi.org/{SOUND['DOI']}, doi: {RETRACTED['DOI']};10.5555/none"
    first = case.ok("POST", "/publications", {"references": [dois]})
    assert (first["added"], len(first["unmatched"])) == (2, 1)
    wrapped = f"1. {CORRECTED_ENTRY[:70]}\r\n   {CORRECTED_ENTRY[71:]}\r\n2. {SOUND_ENTRY}"
    second = case.ok("POST", "/publications", {"text": wrapped})
    assert (second["added"], rows(second["tracker"])[2]["DOI"]) == (1, f"https://doi.org/{CORRECTED['DOI']}")
    assert case.status("POST", "/publications", {"text": "Nothing to see"}) == 422
