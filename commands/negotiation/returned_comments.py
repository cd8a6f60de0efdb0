"""The comments of a returned file: which are ours, which are new, and which threads were resolved."""

from attestary.commands.negotiation.incoming import Remark, remarks_in
from attestary.commands.negotiation.patching import as_it_stands
from attestary.commands.negotiation.returned import Returned
from attestary.commands.ports.word_files import FileComment, WordFile
from attestary.commands.ports.work import Work
from attestary.domain.documents.comments import Comment
from attestary.domain.negotiation.exchanges import TiedFile


def comments_in(
    file: WordFile, sent_file: WordFile, sent: TiedFile, returned: Returned
) -> tuple[dict[str, int], list[Remark], dict[int, bool]]:
    """Those that are ours by the file's ids, the new ones, and the threads that they resolved or reopened."""
    comments, ours = file.comments(), [comment for comment in sent_file.comments() if comment.id in sent.comments]
    known, resolved, new = dict[str, int](), dict[int, bool](), list[FileComment]()
    for comment in comments:
        same = next(
            (one for one in ours if (one.author, one.text.split()) == (comment.author, comment.text.split())), None
        )
        if same is None:
            new.append(comment)
            continue
        ours.remove(same)
        known[comment.id] = sent.comments[same.id]
        if (
            same.parent_id is None
            and comment.is_resolved != same.is_resolved
            and (comment.is_resolved or file.keeps_threads)
        ):
            resolved[known[comment.id]] = comment.is_resolved
    if not new:
        return known, [], resolved
    view = file.view(as_it_stands)
    if not file.keeps_threads:  # Then a reply is a comment that ends where an earlier one does.
        ends = {max(view.comment_places[one]): one for one in reversed(known) if one in view.comment_places}
        new = [one._replace(parent_id=ends.get(max(view.comment_places.get(one.id, [-1])))) for one in new]
    return known, remarks_in(view, new, returned.placer(view).old_offset), resolved


def set_resolved(work: Work, doc_id: str, number: int, is_resolved: bool) -> None:
    if (thread := work.load(Comment, doc_id, str(number))).exists:
        if is_resolved:
            thread.resolve(work.caller.account_id)
        else:
            thread.reopen()
