"""Documents to start from. The ids, icons and categories are the contract's."""

from typing import NamedTuple

from attestary.domain.documents.items import missing


class Template(NamedTuple):
    id: str
    name: str
    description: str
    icon: str
    category: str
    html: str


def _prompt(words: str) -> str:
    return f"<p><em>{words}</em></p>"


def _points(*prompts: str, tag: str = "ul") -> str:
    return f"<{tag}>{''.join(f'<li>{_prompt(words)}</li>' for words in prompts)}</{tag}>"


def _table(*headings: str) -> str:
    head, row = "".join(f"<th>{heading}</th>" for heading in headings), "<td></td>" * len(headings)
    return f"<table><tr>{head}</tr><tr>{row}</tr><tr>{row}</tr></table>"


def _outline(title: str, facts: list[str], sections: dict[str, str]) -> str:
    lines = "".join(f"<p><strong>{fact}:</strong> </p>" for fact in facts)
    return f"<h1>{title}</h1>{lines}" + "".join(f"<h2>{heading}</h2>{body}" for heading, body in sections.items())


_REQUIREMENTS = _outline(
    "Product Requirements Document",
    ["Owner", "Reviewers", "Target release"],
    {
        "The problem": _prompt("Who is stuck, what does it cost them, and how do we know?"),
        "What success looks like": _table("Measure", "Today", "Target", "By when"),
        "Requirements": _prompt("One row for each thing that a user must be able to do.")
        + _table("Requirement", "Must, should or could", "How we will test it"),
        "Left out on purpose": _points("Something that a reader might expect, and why it is not in this release."),
        "Constraints": _points("Privacy, security and legal duties.", "Speed, scale and accessibility."),
        "Release": _points("Who gets it first?", "What would make us stop, and how do we go back?", tag="ol"),
        "Still undecided": _table("Question", "Who decides", "Needed by"),
    },
)
_ONE_PAGER = _outline(
    "One-Pager",
    ["For", "From", "Decision needed by"],
    {
        "The request": _prompt("Say in one sentence what you want the reader to approve."),
        "Why now": _prompt("What has changed, and what happens if we do nothing?"),
        "The evidence": _points("Your strongest fact, with its source.", "The best case against, and your answer."),
        "The options": _table("Option", "Cost", "Gain", "Main risk"),
        "If the answer is yes": _points("The first step, who takes it, and when.", tag="ol"),
    },
)
_MEETING = _outline(
    "Meeting Notes",
    ["Date", "Present", "Absent", "Purpose"],
    {
        "Decisions": _points("What was settled, by whom, and why. Put it first: most readers stop here."),
        "Actions": _table("What", "Who", "Due"),
        "Agenda and discussion": _points("Actions left from last time.", "A topic, and the views on it.", tag="ol"),
        "Put off": _points("A question that was raised and not answered, and when it comes back."),
    },
)
_BRIEF = _outline(
    "Project Brief",
    ["Sponsor", "Lead", "Budget", "Start and end"],
    {
        "Outcome": _prompt("What will be true at the end that is not true today?"),
        "Scope": _table("Included", "Not included"),
        "Deliverables": _table("Deliverable", "Accepted when", "Accepted by", "Due"),
        "People": _table("Name", "Responsible for", "Time promised"),
        "Risks": _table("What could go wrong", "First sign of it", "What we will do"),
        "Changing this brief": _prompt("Who may agree to a change of scope, date or budget?"),
    },
)
_WEEKLY = _outline(
    "Weekly Report",
    ["Week of", "Team", "On track, at risk or late"],
    {
        "Help needed": _table("What is blocked", "Who can clear it", "Needed by"),
        "Finished": _points("A result, not an activity, with a link to it."),
        "Slipped": _points("What was promised, why it moved, and its new date."),
        "Figures": _table("Measure", "Last week", "This week", "Target"),
        "Next week": _points("The one thing that matters most.", "What comes after it.", tag="ol"),
    },
)

TEMPLATES = [
    Template("blank", "Blank Document", "An empty page", "file", "basic", "<p></p>"),
    Template(
        "prd",
        "Product Requirements Document",
        "A problem, testable requirements and a release plan",
        "clipboard-list",
        "product",
        _REQUIREMENTS,
    ),
    Template("one-pager", "One-Pager", "One decision, argued on one page", "file-text", "business", _ONE_PAGER),
    Template("meeting-notes", "Meeting Notes", "Decisions first, then who does what", "users", "meetings", _MEETING),
    Template("project-brief", "Project Brief", "What is agreed before work starts", "briefcase", "project", _BRIEF),
    Template("weekly-report", "Weekly Report", "Results, slips and help needed", "calendar", "reporting", _WEEKLY),
]


def template_by_id(template_id: str) -> Template:
    for template in TEMPLATES:
        if template.id == template_id:
            return template
    raise missing("template")
