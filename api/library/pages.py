"""The few plain pages that people reach from a citation or a mail."""

from html import escape

from attestary.api.http.call import Call
from attestary.api.http.replies import Content

_PAGE = """<!doctype html>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>
<body style="font: 1.1rem/1.5 system-ui; max-width: 44rem; margin: 3rem auto; padding: 0 1rem">
<h1 style="font-size: 1.4rem">{title}</h1>{body}
"""


def page(call: Call, title: str, body_html: str) -> Content:
    call.headers["content-security-policy"] = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    return Content(_PAGE.format(title=escape(title), body=body_html).encode(), "text/html; charset=utf-8")
