"""Who may ask, and for how much. Every request passes here before its body is read."""

import hmac
from collections.abc import Callable
from dataclasses import dataclass, field
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from chipdb.web import limits
from chipdb.web.errors import Refusal

COOKIE = "chipdb_session"

HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with no-referrer, our own forms would send Origin: null
    "Cache-Control": "private, no-cache",
}

_SIGNING = ("/login", "/logout")
_CHECKS = ("/api/check", "/check")  # posted to, but they store nothing
_UPLOADS = ("/api/ingest", "/upload", *_CHECKS)


def is_loopback(host: str) -> bool:
    """By its spelling alone: what a name resolves to is up to whoever owns the name."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True, slots=True, kw_only=True)
class Access:
    token: str | None = field(default=None, repr=False)
    read_only: bool = False

    @property
    def session(self) -> str:
        """The cookie. Browsers send one to every port of a host, so it is not the token itself."""
        return hmac.new((self.token or "").encode(), b"session", "sha256").hexdigest()

    def is_token(self, given: str) -> bool:
        return self.token is not None and _same(given.strip(), self.token)

    def admits(self, request: Request) -> bool:
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        return (
            self.token is None
            or (scheme.lower() == "bearer" and self.is_token(given))
            or _same(request.cookies.get(COOKIE, ""), self.session)
        )


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


class Guard:
    def __init__(
        self, app: ASGIApp, access: Access, refuse: Callable[[Request, Exception], Response]
    ) -> None:
        self.app, self.access, self.refuse = app, access, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = Request(scope)
        limit = limits.UPLOAD_BYTES if scope["path"] in _UPLOADS else limits.BODY_BYTES
        try:
            self._check(request, limit)
            answer = self.app
        except Refusal as refusal:
            answer = self.refuse(request, refusal)
        return await answer(scope, _limited(receive, limit), _with_headers(send))

    def _check(self, request: Request, limit: int) -> None:
        path, host = request.scope["path"], request.headers.get("host", "")
        # Any site can point its own name at loopback. With a token that gains it nothing.
        if self.access.token is None and not is_loopback(_host_name(host)):
            raise Refusal(403, "host", "without a token, this server answers only as localhost")
        writes = request.method not in ("GET", "HEAD")
        if writes and _from_elsewhere(request, host):
            raise Refusal(403, "origin", "a page of another site may not write here")
        if not (path in _SIGNING or path.startswith("/static/") or self.access.admits(request)):
            raise Refusal(401, "token", "send the server's token as 'Authorization: Bearer TOKEN'")
        if writes and self.access.read_only and path not in (*_SIGNING, *_CHECKS):
            raise Refusal(403, "read_only", "this server is read-only")
        if "\0" in path or b"%00" in request.scope["query_string"]:
            raise Refusal(400, "bad_input", "the address holds a NUL character")
        if (length := request.headers.get("content-length", "")).isdecimal():
            _check_size(int(length), limit)


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _from_elsewhere(request: Request, host: str) -> bool:
    """Browsers send at least one of these headers with a write, and scripts neither."""
    origin = request.headers.get("origin")
    ours = (f"http://{host}".lower(), f"https://{host}".lower())
    return request.headers.get("sec-fetch-site") in ("cross-site", "same-site") or (
        origin is not None and origin.lower() not in ours
    )


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(413, "limit", f"the request is too large: the limit is {limit:,} bytes")


def _limited(receive: Receive, limit: int) -> Receive:
    """A body that comes in chunks states no length."""
    size = 0

    async def counted() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        _check_size(size, limit)
        return message

    return counted


def _with_headers(send: Send) -> Send:
    async def sent(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sent
