"""Numbers that look like notation, as in "AMR(13)", but that the manuscript itself shows to be citations."""

from collections.abc import Sequence

from attestary.domain.linking.citations.enclosed import all_enclosed
from attestary.domain.linking.citations.numbers import Group, NumberedEntries
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage


def vouched_for(
    passages: Sequence[Passage], found: Sequence[Mention], entries: NumberedEntries, opener: str
) -> list[Group]:
    """Those that follow their entry's author, or that fill the one gap in the order of first mention."""
    taken = {mention.place[:2] for mention in found}
    first_mentions: dict[str, Place] = {}
    for mention in found:
        for target_id in (*mention.implied, *mention.verdict.candidates[:1]):
            first_mentions.setdefault(target_id, mention.place)

    def first_mention(number: int, paragraph: int) -> Place | None:
        return next((first_mentions.get(entry.id) for entry in entries.find(number, paragraph)), None)

    def fills_gap(group: Group) -> bool:
        at, numbers = group.passage.index, group.numbers
        before, after = first_mention(numbers[0] - 1, at), first_mention(numbers[-1] + 1, at)
        is_uncited = bool(entries.find(numbers[0], at)) and not any(first_mention(one, at) for one in numbers)
        return is_uncited and bool(before and after and before < (at, group.start) < after)

    def follows_author(group: Group) -> bool:
        before = group.passage.before(group.start, 45)
        names = (entry.byline.surnames[0] for entry in entries.find(group.numbers[0], group.passage.index)[:1])
        return any(len(name) > 2 and name in before and "(" not in before.partition(name)[2][:-1] for name in names)

    return [
        group
        for group in all_enclosed(passages)
        if (group.passage.index, group.start) not in taken and group.passage.source.container == "body"
        if follows_author(group) or (group.passage.text[group.start - 1] == opener and fills_gap(group))
    ]
