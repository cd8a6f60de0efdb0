"""What a model is told of a case. This is the only way from a case to a prompt, and private notes do not take it."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.excerpts import Place, excerpts
from attestary.domain.cases.exhibits import Exhibit
from attestary.domain.cases.trackers import Record
from attestary.domain.files.page_text import PageText

LONGEST_LINE = 1500
LONGEST_LIST = 24_000

_STATES = {"need": "not yet obtained", "draft": "in draft", "final": "final"}


class ExhibitPages:
    """The text of the exhibits, for a model that was asked to read them. It notes which pages it has given out."""

    def __init__(self, by_label: Mapping[str, Sequence[PageText]]) -> None:
        self.by_label = by_label
        self.given: set[Place] = set()

    def of(self, exhibits: Iterable[Exhibit], cited: Collection[Place] = ()) -> str:
        pages = {exhibit.label: self.by_label.get(exhibit.label, ()) for exhibit in exhibits}
        chosen = excerpts(pages, cited)
        self.given.update(chosen)
        lines = ["The text of the exhibits. A page that is not here was left out or could not be read:"]
        for label, own in pages.items():
            numbers = [number for number in range(1, len(own) + 1) if (label, number) in chosen]
            lines += (f"[Exhibit {label}, page {number} of {len(own)}] {chosen[label, number]}" for number in numbers)
        return "\n".join(lines)


def outline(case: CaseFile, applicant: str) -> str:
    visa, claimed = case.visa, [name for name in case.visa.reqs if name in case.claims]
    return (
        f"Petition: {visa.name}, {visa.full} ({visa.citation}); {visa.rule.n} criteria must be met.\n"
        f"Applicant: {applicant}\nField: {case.details.field or 'not stated'}\n"
        f"Criteria claimed: {', '.join(claimed) or 'none yet'}"
    )


def exhibit_list(exhibits: Iterable[Exhibit]) -> str:
    lines = (
        f"Exhibit {number}: {document.title} ({group.name}; {_STATES[document.status]})"
        for number, document, group in exhibits
    )
    return _listed("Exhibits", lines)


def facts_for(case: CaseFile, criterion: str) -> str:
    records = (describe_record(case, record) for record in case.records if record.criterion == criterion)
    tasks = (f"{task.title}. {task.notes}" for task in case.tasks if task.criterion == criterion and task.done)
    return f"{_listed('Records', records)}\n\n{_listed('Work done', tasks)}"


def describe_record(case: CaseFile, record: Record) -> str:
    fields = [field for field in case.fields if record.values.get(field.id)]
    parts = [f"{field.name}: {record.values[field.id]}" for field in fields]
    parts += [f"{name}: {value}" for name, value in (("Status", record.status), ("Notes", record.notes)) if value]
    return "; ".join(parts)


def _listed(heading: str, lines: Iterable[str]) -> str:
    text = "\n".join(f"- {line[:LONGEST_LINE]}" for line in lines if line)
    if len(text) > LONGEST_LIST:
        text = text[:LONGEST_LIST].rpartition("\n")[0] + "\n- (more are left out)"
    return f"{heading}:\n{text or '- none'}"
