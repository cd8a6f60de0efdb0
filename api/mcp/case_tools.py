"""The tools for evidence cases. An agent can do all but review, sign off and file."""

from functools import partial

from attestary.api.cases import (
    activity,
    assistance,
    board,
    cases,
    checks,
    drafts,
    evidence,
    exhibits,
    files,
    filings,
    letters,
    packets,
    publications,
    reading,
    trackers,
    visas,
)
from attestary.api.mcp.tool import tool

_cases, _board, _evidence = partial(tool, cases.route), partial(tool, board.route), partial(tool, evidence.route)
_trackers, _drafts, _letters = partial(tool, trackers.route), partial(tool, drafts.route), partial(tool, letters.route)

CASE_TOOLS = [
    tool(visas.route, visas.list_visa_types, "List the visas, with their criteria and the law."),
    _cases(cases.list_cases, "List your evidence cases."),
    _cases(cases.get_case, "Get a case: its criteria, board, evidence groups, trackers and draft."),
    _cases(cases.create_case, "Open an evidence case for a visa, such as `niw`."),
    _cases(cases.update_case, "Change a case's particulars, such as its field or its attorney."),
    _cases(cases.set_claim, "Claim a criterion, or drop the claim."),
    tool(checks.route, checks.check_case, "List a case's gaps, bad citations and misquotations. It is free."),
    tool(activity.route, activity.undo_case_event, "Undo one change of a case.", name="undo_case_change"),
    _board(board.add_task, "Add a task to a case's board."),
    _board(board.update_task, "Change a task. Fields that you leave out keep their values."),
    _trackers(trackers.add_tracker, "Add a tracker: a table of records, such as awards or referees."),
    _trackers(trackers.configure_tracker, "Give a tracker its name, statuses and fields."),
    _trackers(trackers.add_record, "Add an empty record to a tracker."),
    _trackers(trackers.update_record, "Change a record. `values` is by the ids of its tracker's fields."),
    tool(publications.route, publications.add_publications, "Check references against Crossref, and track them."),
    _evidence(evidence.add_group, "Add a group, for evidence that belongs to no criterion.", name="add_evidence_group"),
    _evidence(evidence.add_evidence, "Add a piece of evidence to one of a case's groups."),
    _evidence(
        evidence.update_evidence,
        "Change a piece of evidence. The status `final` makes it an exhibit. `purpose` marks a form, a major award, "
        "a job offer or proof of experience, or with `originalId` a translation or its certificate. `pages` chooses "
        "pages, and `turns` gives degrees clockwise by page.",
    ),
    _evidence(evidence.delete_evidence, "Delete a piece of evidence. It can be undone."),
    tool(files.route, files.upload_evidence_file, "Attach a file to a piece of evidence. `file.data` is in base64."),
    tool(reading.route, reading.get_reading, "See how far the files of a case have been read."),
    tool(reading.route, reading.search_case, "Search the pages of a case's files, by words and quoted phrases."),
    tool(reading.route, reading.read_exhibit_page, "Read one page of a piece of evidence, to quote it exactly."),
    tool(exhibits.route, exhibits.list_exhibits, "List the exhibits with their numbers. Cite by these."),
    tool(exhibits.route, exhibits.order_exhibits, "Put exhibits in order. Citations in the letter are renumbered."),
    _drafts(drafts.add_draft_section, "Add a section to the draft. Cite as (Exhibit 4 at 2)."),
    _drafts(drafts.update_draft_section, "Change a section of the draft."),
    _drafts(drafts.delete_draft_section, "Delete a section of the draft."),
    tool(assistance.route, assistance.generate_draft, "Have a model write the draft anew, for 48 credits."),
    tool(
        assistance.route,
        assistance.review_draft,
        "Have a model list weaknesses, for 24 credits.",
        name="criticise_draft",
    ),
    _letters(letters.use_document_as_letter, "Make a document the letter. Its `workspaceId` must be the case's id."),
    _letters(letters.upload_letter, "Make a Word file the letter. `file.data` is in base64."),
    _letters(letters.detach_letter, "Make the draft's sections the letter again."),
    tool(packets.route, packets.get_packet, "Make the packet, in base64. A person must file it."),
    tool(filings.route, filings.list_filings, "List what was filed, with its exhibits and its letter."),
]
