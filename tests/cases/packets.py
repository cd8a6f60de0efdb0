"""Reading a packet back."""


def link_targets(reader, page):
    """The page on which each of a page's inner links lands."""
    for link in (one.get_object() for one in reader.pages[page].get("/Annots", [])):
        if link["/Subtype"] == "/Link":
            target = (link.get("/Dest") or link["/A"]["/D"]).get_object()
            target = reader.named_destinations[target].page if isinstance(target, str) else target[0]
            yield reader.get_page_number(target.get_object())


def bookmarks(reader, items=None):
    for item in reader.outline if items is None else items:
        if isinstance(item, list):
            yield from bookmarks(reader, item)
        else:
            yield item.title, reader.get_destination_page_number(item)


def docx_links(document):
    """The words of each link, and the paragraph that it leads to."""
    body = document.element.body
    return [
        (link.text, body.xpath(f"//w:p[.//w:bookmarkStart[@w:name='{link.anchor}']]")[0].text)
        for link in body.xpath("//w:hyperlink")
    ]
