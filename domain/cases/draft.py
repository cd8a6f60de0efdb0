from collections.abc import Iterable, Sequence
from dataclasses import field
from typing import Any, ClassVar, Literal

import msgspec

from attestary.domain.cases.case import ONLY
from attestary.domain.cases.evidence import Attachment
from attestary.domain.cases.things import (
    SIGNED_FOR,
    Added,
    Edited,
    Holder,
    Removed,
    Thing,
    ThingEvents,
    ThingsByKind,
    in_order,
)
from attestary.domain.log.footprint import Footprint, Path

FindingKind = Literal["gap", "rfe", "boilerplate"]
Band = Literal["s", "g", "t"]  # Strong, gap, threat.


class Brief(Thing, frozen=True, kw_only=True):
    NOUN = "draft"
    generated_at: str | None = None
    reviewed_at: str | None = None
    signed_off: bool = False
    signed_revision: int | None = None  # Of the collaborative document, if that was the letter.


class Section(Thing, frozen=True, kw_only=True):
    NOUN = "section"
    title: str
    criterion: str | None = None
    body: str = ""
    # The document that each exhibit number in the body meant when it was written.
    cited: dict[str, str] = msgspec.field(default_factory=dict)
    reads_pin_cites: bool = False  # False for one that release 0.1.0 wrote, whose citations are read as they were then.

    @property
    def label(self) -> str:
        return self.title

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        return [("draft", ONLY)] if field == "id" else []


class Letter(Thing, frozen=True, kw_only=True):
    """A collaborative document or a Word file, which takes the place of the sections."""

    NOUN = "letter"
    document_id: str | None = None
    file: Attachment | None = None
    text: str = ""  # Of the file, with its notes, a paragraph to a line.
    prose: str = ""  # The same words, as `prose.py` has them.
    cited: dict[str, str] = msgspec.field(default_factory=dict)  # What the file's labels meant when it was uploaded.

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        return [("draft", ONLY), SIGNED_FOR] if field == "id" else []


class Finding(Thing, frozen=True, kw_only=True):
    NOUN = "finding"
    kind: FindingKind
    criterion: str | None
    title: str
    detail: str
    band: Band
    task_id: str | None = None

    @property
    def label(self) -> str:
        return self.title

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        if field == "task_id" and value:
            return [("task", value)]
        return [("draft", ONLY)] if field == "id" else []


class BriefStarted(Added):
    TOPIC, OF = "draft.started", Brief
    TEXT = "Started a draft"
    item: Brief


class BriefEdited(Edited):
    TOPIC, OF = "draft.edited", Brief
    SENTENCES: ClassVar = {
        "signed_off=True": "Signed off the draft",
        "signed_off=False": "Withdrew the draft's sign-off",
        "reviewed_at": "Replaced the draft's review",
    }

    def footprint(self) -> Footprint:
        """A sign-off vouches for the text, so no undo may change the text from under it."""
        own = super().footprint()
        if self.field != "signed_off":
            return own
        return Footprint((*own.touches, SIGNED_FOR, *([("section",)] if self.value else [])))


class BriefDiscarded(Removed):
    TOPIC, OF = "draft.discarded", Brief
    TEXT = "Discarded a draft"
    item: Brief


class SectionAdded(Added):
    TOPIC, OF, WEIGHT = "draft.section_added", Section, 2
    TEXT = "Added the section “{item.title}”"
    item: Section


class SectionEdited(Edited):
    TOPIC, OF = "draft.section_edited", Section
    SENTENCES: ClassVar = {"body": "Rewrote the section “{label}”", "cited": "Changed what “{label}” cites"}


class SectionRemoved(Removed):
    TOPIC, OF, WEIGHT = "draft.section_removed", Section, 2
    TEXT = "Deleted the section “{item.title}”"
    item: Section


class FindingAdded(Added):
    TOPIC, OF, WEIGHT = "draft.finding_added", Finding, 2
    TEXT = "Noted the finding “{item.title}”"
    item: Finding


class FindingEdited(Edited):
    TOPIC, OF = "draft.finding_edited", Finding
    SENTENCES: ClassVar = {"task_id": "Changed the task of the finding “{label}”"}


class FindingRemoved(Removed):
    TOPIC, OF, WEIGHT = "draft.finding_removed", Finding, 2
    TEXT = "Dropped the finding “{item.title}”"
    item: Finding


class LetterAttached(Added):
    TOPIC, OF = "draft.letter_attached", Letter
    TEXT = "Attached a letter"
    item: Letter


class LetterDetached(Removed):
    TOPIC, OF = "draft.letter_detached", Letter
    TEXT = "Took the letter off the case"
    item: Letter


class Draft(Holder):
    KIND = "draft"
    EVENTS: ClassVar = {
        Brief: ThingEvents(added=BriefStarted, edited=BriefEdited, removed=BriefDiscarded),
        Section: ThingEvents(added=SectionAdded, edited=SectionEdited, removed=SectionRemoved),
        Finding: ThingEvents(added=FindingAdded, edited=FindingEdited, removed=FindingRemoved),
        Letter: ThingEvents(added=LetterAttached, removed=LetterDetached),
    }

    drafts: dict[str, Brief] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    findings: dict[str, Finding] = field(default_factory=dict)
    letters: dict[str, Letter] = field(default_factory=dict)

    def things_by_kind(self) -> ThingsByKind:
        return {Brief: self.drafts, Section: self.sections, Finding: self.findings, Letter: self.letters}

    @property
    def brief(self) -> Brief:
        return self.get(Brief, ONLY)

    def replace(self, sections: Sequence[Section], now: str) -> None:
        for old in (*in_order(self.findings.values()), *in_order(self.sections.values()), *self.drafts.values()):
            self.remove(old)
        for new in Brief(id=ONLY, generated_at=now), *sections:
            self.add(new)

    def set_letter(self, letter: Letter | None) -> None:
        """With none, the sections are the letter again."""
        if letter and not self.drafts:
            self.add(Brief(id=ONLY))
        if letter or self.letters:
            self.withdraw_sign_off()
        if self.letters:
            self.remove(self.letters[ONLY])
        if letter:
            self.add(letter)

    def sign_off(self, revision: int | None) -> None:
        if self.brief.signed_revision != revision:
            self.withdraw_sign_off()  # So that the new one is on record.
        self.edit(self.brief, signed_off=True, signed_revision=revision)

    def withdraw_sign_off(self) -> None:
        if self.drafts:
            self.edit(self.brief, signed_off=False)

    def add_section(self, section: Section) -> None:
        if not self.drafts:
            self.add(Brief(id=ONLY))
        self.add(section)
        self.withdraw_sign_off()

    def edit_section(self, section_id: str, **values: object) -> None:
        if self.edit(self.get(Section, section_id), **values):
            self.withdraw_sign_off()

    def remove_section(self, section_id: str) -> None:
        self.remove(self.get(Section, section_id))
        self.withdraw_sign_off()

    def review(self, findings: Sequence[Finding], now: str) -> None:
        self.edit(self.brief, reviewed_at=now)
        for old in in_order(self.findings.values()):
            self.remove(old)
        for new in findings:
            self.add(new)

    def forget_task(self, task_id: str) -> None:
        for finding in [finding for finding in self.findings.values() if finding.task_id == task_id]:
            self.edit(finding, task_id=None)
