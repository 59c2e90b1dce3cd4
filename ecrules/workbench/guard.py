"""Lets in only our own page and our own account."""

from hmac import compare_digest

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ecrules.workbench.accounts import is_own

LOOPBACK = "127.0.0.1"
_HEADERS = {
    # A draft brings its own style element.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_ELSEWHERE = "Open the workbench at the address that it printed."
_OTHER_ACCOUNT = "This workbench belongs to another account. Start your own, on another port."


class Guard:
    """With a `secret`, knowing it takes the place of being the same account."""

    def __init__(self, app: ASGIApp, port: int, secret: str = "") -> None:
        self._app, self._port, self._secret = app, port, secret
        self._hosts = [name + ("" if port == 80 else f":{port}") for name in (LOOPBACK, "localhost")]

    def _is_own_page(self, scope: Scope) -> bool:
        """Not another site, nor a name that was pointed at this machine."""
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return False
        if scope["method"] in ("GET", "HEAD"):
            is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
            return not is_foreign or headers.get("sec-fetch-dest") == "document"
        # No form can send this header, and no foreign script may without asking first.
        return "x-workbench" in headers

    def _is_secret(self, given: str) -> bool:
        return compare_digest(given.encode(errors="replace"), self._secret.encode())

    async def _turned_away(self, scope: Scope) -> Response | None:
        if not self._is_own_page(scope):
            return PlainTextResponse(_ELSEWHERE, 403)
        if not self._secret:
            client = scope.get("client")
            if client and await run_in_threadpool(is_own, client, (LOOPBACK, self._port)):
                return None
            return PlainTextResponse(_OTHER_ACCOUNT, 403)
        request, cookie = Request(scope), f"ecrules-{self._port}"
        if self._is_secret(request.query_params.get("key", "")):
            if request.url.path != "/":
                return None
            response = RedirectResponse("/", 303)
            response.set_cookie(cookie, self._secret, httponly=True, samesite="strict")
            return response
        return (
            None if self._is_secret(request.cookies.get(cookie, "")) else PlainTextResponse(_ELSEWHERE, 403)
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # The page uses none.
        else:
            await (await self._turned_away(scope) or self._app)(scope, receive, send_with_headers)
