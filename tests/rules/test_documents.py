from attestary.domain.documents.comments import (
    Comment,
    CommentAdded,
    CommentEdited,
    Selection,
    ThreadReopened,
    ThreadResolved,
)
from attestary.domain.documents.document import Document
from attestary.domain.documents.events import (
    DocumentCreated,
    DocumentRenamed,
    DocumentRestored,
    DocumentTrashed,
    PermissionSet,
    WorkspaceAccessSet,
)
from attestary.domain.documents.folders import ROOT, Node, NodeAdded, NodeDeleted, NodeMoved, NodeRestored, Tree
from attestary.domain.documents.images import Image, ImageAdded, ImageDeleted, ImageRestored
from attestary.domain.documents.labels import Label, Labelled
from attestary.domain.documents.links import Link, LinkAdded, LinkRemoved, Links
from attestary.domain.documents.messages import Message, MessageEdited, MessagePosted
from attestary.domain.documents.notifications import Notification, NotificationRead, NotificationUnread
from attestary.domain.documents.page_layout import PageHeader, PageLayout, Pages, PagesLaidOut
from attestary.domain.documents.suggestions import (
    Proposal,
    Suggestion,
    SuggestionExplained,
    SuggestionMade,
    SuggestionReopened,
    SuggestionResolved,
)
from attestary.domain.documents.versions import Snapshot, Version, VersionRenamed, VersionSaved
from tests.rules.scenario import given

OUTER = Node("outer", parent_id=ROOT, name="Outer")
INNER = Node("inner", parent_id="outer", name="Inner")
FILED = Node("filed", parent_id="outer", name="", doc_id="lease")


def created():
    return DocumentCreated("Lease", workspace_id="", created_by="ada")


def commented():
    return CommentAdded("ada", "Why?", root=1, parent=None, selection=Selection(), mentions=[])


def suggested():
    return SuggestionMade("grace", Proposal("insert", 0, 0, original=None, proposed="The "), anchor=None, comment=None)


def test_only_a_new_title_is_recorded():
    document = given(Document, created()).when(Document.rename, " Lease ").then_nothing()
    document.when(Document.rename, "Annex").then(DocumentRenamed("Annex", previous="Lease"))


def test_a_document_is_trashed_and_restored_once():
    document = given(Document, created()).when(Document.restore).then_nothing()
    document.when(Document.trash).then(DocumentTrashed("Lease"))
    document.when(Document.trash).then_nothing()
    document.when(Document.restore).then(DocumentRestored("Lease"))


def test_a_document_always_has_an_owner():
    document = given(Document, created())
    document.when(Document.set_permission, "ada", "viewer", set_by="ada").then_refused("last_owner")
    document.when(Document.set_permission, "grace", "owner", "ada").then(PermissionSet("grace", "owner", None, "ada"))
    document.when(Document.set_permission, "ada", None, "ada").then(PermissionSet("ada", None, "owner", "ada"))


def test_unchanged_access_records_nothing():
    document = given(Document, created(), WorkspaceAccessSet("none", previous=None))
    document.when(Document.set_permission, "ada", "owner", set_by="ada").then_nothing()
    document.when(Document.set_workspace_access, "none").then_nothing()


def test_a_parent_must_be_a_folder():
    given(Tree).when(Tree.add, INNER).then_refused("invalid_parent")
    tree = given(Tree, NodeAdded(OUTER), NodeAdded(INNER), NodeAdded(FILED))
    tree.when(Tree.move, "inner", "filed").then_refused("invalid_parent")


def test_a_folder_cannot_hold_itself():
    tree = given(Tree, NodeAdded(OUTER), NodeAdded(INNER))
    tree.when(Tree.move, "outer", "outer").then_refused("folder_cycle")
    tree.when(Tree.move, "outer", "inner").then_refused("folder_cycle")
    tree.when(Tree.move, "inner", ROOT).then(NodeMoved(Node("inner", ROOT, "Inner"), previous="outer"))


def test_only_an_empty_folder_is_deleted():
    tree = given(Tree, NodeAdded(OUTER), NodeAdded(INNER))
    tree.when(Tree.delete, "outer").then_refused("folder_not_empty")
    tree.when(Tree.delete, "inner").then(NodeDeleted(INNER))


def test_what_is_restored_goes_to_the_top_if_its_folder_is_gone():
    tree = given(Tree, NodeAdded(OUTER), NodeAdded(INNER), NodeDeleted(INNER), NodeDeleted(OUTER))
    tree.when(Tree.restore, "inner").then(NodeRestored(Node("inner", ROOT, "Inner")))
    tree.when(Tree.restore, "inner").then_refused("node_not_found")


def test_a_document_has_one_place():
    tree = given(Tree, NodeAdded(FILED), NodeDeleted(FILED), NodeAdded(Node("again", ROOT, "", doc_id="lease")))
    tree.when(Tree.restore, "filed").then_refused("already_filed")


def test_only_a_new_label_is_recorded():
    label = given(Label).when(Label.set, "Mine").then(Labelled("Mine", previous=""))
    label.when(Label.set, "Mine").then_nothing()


def test_a_removed_link_comes_back_as_its_makers():
    link = Link(to_doc_id="annex", text=None, position=None)
    links = given(Links, LinkAdded(1, link, "ada")).when(Links.remove, 2).then_refused("link_not_found")
    links.when(Links.remove, 1).then(LinkRemoved(1, link, "ada")).when_undone().then(LinkAdded(1, link, "ada"))


def test_a_comment_needs_words_and_only_new_ones_are_recorded():
    comment = given(Comment, commented()).when(Comment.edit, " ").then_refused("invalid_text")
    comment.when(Comment.edit, "Why? ").then_nothing()
    comment.when(Comment.edit, "How?").then(CommentEdited("How?", previous="Why?"))


def test_a_thread_stays_resolved_by_whoever_was_first():
    comment = given(Comment, commented()).when(Comment.reopen).then_nothing()
    comment.when(Comment.resolve, "ada").then(ThreadResolved("ada"))
    comment.when(Comment.resolve, "grace").then_nothing()
    comment.when(Comment.reopen).then(ThreadReopened("ada")).when_undone().then(ThreadResolved("ada"))


def test_a_suggestion_is_explained_or_resolved_only_while_it_is_pending():
    suggestion = given(Suggestion, suggested())
    suggestion.when(Suggestion.explain, "Clearer").then(SuggestionExplained("Clearer", previous=None))
    suggestion.when(Suggestion.resolve, "accepted", "ada").then(SuggestionResolved("accepted", "ada", with_all=False))
    suggestion.when(Suggestion.resolve, "rejected", "ada").then_refused("not_pending")
    suggestion.when(Suggestion.explain, "Shorter").then_refused("not_pending")


def test_undoing_a_verdict_reopens_the_suggestion():
    suggestion = given(Suggestion, suggested()).when(Suggestion.resolve, "rejected", "ada")
    suggestion.when_undone().then(SuggestionReopened(was="rejected", was_resolved_by="ada"))


def test_a_blank_name_leaves_a_version_unnamed():
    saved = VersionSaved(1, "First", Snapshot(html="", text=""), metadata=None, created_by="ada")
    version = given(Version, saved).when(Version.rename, "First").then_nothing()
    version.when(Version.rename, " ").then(VersionRenamed(None, previous="First"))


def test_a_deleted_image_is_missing_until_that_is_undone():
    added = ImageAdded(file_id="file", sha256="hash", size=1)
    given(Image).when(Image.existing).then_refused("image_not_found")
    given(Image, added, ImageDeleted()).when(Image.existing).then_refused("image_not_found")
    image = given(Image, added).when(Image.delete).then(ImageDeleted()).when_undone().then(ImageRestored())
    image.when(Image.existing).then_nothing()


def test_a_message_needs_words():
    message = given(Message, MessagePosted("ada", "Hello", reply_to=None))
    message.when(Message.edit, "").then_refused("invalid_text")
    message.when(Message.edit, "Goodbye").then(MessageEdited("Goodbye", previous="Hello"))


def test_a_notification_is_read_once():
    given(Notification).when(Notification.mark_read).then(NotificationRead()).when_undone().then(NotificationUnread())
    given(Notification, NotificationRead()).when(Notification.mark_read).then_refused("already_read")


def test_a_layout_is_recorded_sanitised_and_only_if_it_differs():
    asked, kept = (PageLayout(header=PageHeader(content=html)) for html in ("<p onclick=go>Lease</p>", "<p>Lease</p>"))
    pages = given(Pages).when(Pages.lay_out, asked).then(PagesLaidOut(kept, None))
    pages.when_undone().then(PagesLaidOut(None, kept))
    pages.when(Pages.lay_out, kept).when(Pages.lay_out, asked).then_nothing()
