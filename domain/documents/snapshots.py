"""What a version holds. Its HTML is the version, and its text is read from that."""

import re

from attestary.domain.documents.content.flow import Flow
from attestary.domain.documents.content.html.inlining import with_styles_inline
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.sanitising import refuse_oversized, sanitised
from attestary.domain.documents.content.splicing import spliced
from attestary.domain.documents.versions import Snapshot
from attestary.domain.errors import Invalid

_CONTAINER_TAG = re.compile(r"</?(?:blockquote|div|[ou]l|li|table|tbody|thead|tfoot|t[rdh])\b[^>]*>")


def snapshot_from(html: str, text: str) -> Snapshot:
    """Of what a client sent."""
    refuse_oversized(html)
    return with_true_text(Snapshot(sanitised(with_styles_inline(html)), text))


def with_true_text(snapshot: Snapshot) -> Snapshot:
    """Older versions hold whatever text their client sent. With no HTML at all, that text is all there is."""
    return Snapshot(snapshot.html, flow_in(snapshot).text) if snapshot.html else snapshot


def flow_in(snapshot: Snapshot) -> Flow:
    if not snapshot.html:
        return spliced(Flow(), 0, 0, snapshot.text) if snapshot.text else Flow()
    try:
        return flow_of(snapshot.html)
    except Invalid:  # A version may nest deeper than a document can.
        return flow_of(_CONTAINER_TAG.sub("<div></div>", snapshot.html))
