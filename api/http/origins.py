"""Requests from browsers on other sites."""

from urllib.parse import urlsplit

from falcon.asgi import Request

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")

_EXPOSED = (
    "Attestary-Change, X-Request-Id, Idempotency-Replayed, Retry-After, Content-Disposition, WWW-Authenticate, "
    "RateLimit-Limit, RateLimit-Remaining, RateLimit-Reset, X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset"
)


def cors_headers(request: Request, origin: str, allowed: str) -> dict[str, str]:
    """Credentials are never allowed: another site must send a bearer token, and cannot ride on the cookie."""
    if allowed != "*" and not is_listed(origin, allowed):
        return {"vary": "Origin"}
    headers = {
        "access-control-allow-origin": "*" if allowed == "*" else origin,
        "access-control-expose-headers": _EXPOSED,
        "vary": "Origin",
    }
    if request.method == "OPTIONS":
        headers["access-control-allow-methods"] = "GET, POST, PUT, PATCH, DELETE"
        headers["access-control-allow-headers"] = request.get_header("access-control-request-headers", default="")
        headers["access-control-max-age"] = "86400"
    return headers


def is_listed(origin: str, allowed: str) -> bool:
    return origin in allowed.replace(",", " ").split()


def is_cross_site(request: Request, public_url: str | None) -> bool:
    site, origin = request.get_header("sec-fetch-site"), request.get_header("origin")
    if site not in (None, "same-origin", "none"):
        return True
    if origin is None or is_public_origin(origin, public_url):
        return False
    return origin.partition("://")[2].lower() != request.get_header("host", default="").lower()


def is_public_origin(origin: str, public_url: str | None) -> bool:
    """It is ours whatever the Host, which a proxy may rewrite."""
    public = urlsplit((public_url or "").lower())
    usual_port = ":443" if public.scheme == "https" else ":80"
    return bool(public_url) and origin.lower() == f"{public.scheme}://{public.netloc.removesuffix(usual_port)}"


def is_from_this_machine(request: Request) -> bool:
    """A page elsewhere can make a browser call a loopback port, also by pointing its own name at it."""
    urls = [f"//{request.get_header('host')}", request.get_header("origin", default="//localhost")]
    try:
        return all(urlsplit(url).hostname in LOOPBACK_NAMES for url in urls)
    except ValueError:
        return False
