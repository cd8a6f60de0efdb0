"""The nodes and marks that we know, by Tiptap's names, and the HTML that stands for each."""

FRAGMENT = "default"
DEEPEST_BLOCK = 64

TEXT_BLOCKS = {"paragraph", "heading", "codeBlock"}
LISTS = {"bulletList": "listItem", "orderedList": "listItem", "taskList": "taskItem"}
LIST_ITEMS = {"listItem", "taskItem"}
CELLS = {"tableCell", "tableHeader"}
CONTAINERS = {"blockquote", "columnSection", "table", "tableRow", *LISTS, *LIST_ITEMS, *CELLS}

NODE_TAGS = {
    "paragraph": "p",
    "codeBlock": "pre",
    "blockquote": "blockquote",
    "bulletList": "ul",
    "orderedList": "ol",
    "listItem": "li",
    "table": "table",
    "tableRow": "tr",
    "tableCell": "td",
    "tableHeader": "th",
    "horizontalRule": "hr",
    "image": "img",
    "hardBreak": "br",
}

# Nodes that HTML has no tag for. They are told apart by `data-type`.
TYPED_NODES = {
    "taskList": ("ul", "taskList"),
    "taskItem": ("li", "taskItem"),
    "pageBreak": ("div", "page-break"),
    "sectionBreak": ("div", "section-break"),
    "columnSection": ("div", "column-section"),
}

# Outermost first.
MARK_TAGS = {
    "link": "a",
    "docLink": "a",
    "bold": "strong",
    "italic": "em",
    "underline": "u",
    "strike": "s",
    "highlight": "mark",
    "subscript": "sub",
    "superscript": "sup",
    "code": "code",
}

# For each node or mark: its attributes, with their names in HTML.
ATTRIBUTES = {
    "paragraph": {"number": "data-number"},  # A clause's number in the Word file that it came from.
    "heading": {"number": "data-number"},
    "noteMark": {"label": "data-label"},
    "orderedList": {"start": "start", "type": "type", "numberingStyle": "data-numbering-style"},
    "taskItem": {"checked": "data-checked"},
    "tableCell": {"colspan": "colspan", "rowspan": "rowspan"},
    "tableHeader": {"colspan": "colspan", "rowspan": "rowspan"},
    "image": {
        "src": "src",
        "alt": "alt",
        "title": "title",
        "width": "width",
        "height": "height",
        "align": "data-align",
        "caption": "data-caption",
    },
    "sectionBreak": {"columns": "data-columns"},
    "columnSection": {"columns": "data-columns"},
    "link": {"href": "href", "title": "title"},
    "docLink": {"toDocId": "data-doc-id", "toDocTitle": "data-doc-title"},
}
COUNTS = {"start", "colspan", "rowspan", "columns"}
DEFAULTS = {"start": 1, "colspan": 1, "rowspan": 1, "numberingStyle": "decimal"}
ALIGNMENTS = ("left", "center", "right", "justify")
