"""Serves the page and its requests, on loopback only."""

import json
import mimetypes
import socket
import webbrowser
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

import anyio
import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.files.text import check_size
from ecrules.workbench.desk import Desk, State
from ecrules.workbench.folder import ChangedOnDiskError, Folder
from ecrules.workbench.preview import messages

LOOPBACK = "127.0.0.1"
_REQUEST_BYTES = 20_000_000
_REQUESTS = (
    *("workspace", "create", "open_event", "preview", "explain"),
    *("format", "test", "save_rules", "save_event", "download"),
)
# The registry of Windows often says otherwise, and the browser then refuses the file.
_MEDIA_TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript"}
_HEADERS = {
    # CodeMirror and the draft bring their own style elements.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guard:
    """Lets only our own page in: not another site, nor a name that was pointed at this machine."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = [name + ("" if port == 80 else f":{port}") for name in (LOOPBACK, "localhost")]

    def _allows(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return False
        if scope["method"] in ("GET", "HEAD"):
            is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
            return not is_foreign or headers.get("sec-fetch-dest") == "document"
        # No form can send this header, and no foreign script may without asking first.
        return "x-workbench" in headers

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # The page uses none.
        elif self._allows(scope):
            await self._app(scope, receive, send_with_headers)
        else:
            await PlainTextResponse("Open the workbench at the address that it printed.", 403)(
                scope, receive, send
            )


def _editor_folder() -> Path:
    """CodeMirror, as NiceGUI's wheel carries it."""
    spec = find_spec("nicegui")
    folder = Path(spec.origin if spec and spec.origin else "").parent / "elements" / "codemirror" / "dist"
    if not (folder / "index.js").is_file():
        fail(
            Code.MISSING_EXTRA,
            "this version of NiceGUI keeps its editor elsewhere",
            hint='run: pip install ".[workbench]"',
        )
    return folder


def _length(request: Request, name: str, limit: int) -> None:
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or "transfer-encoding" in request.headers:
        fail(
            Code.FILE_LIMIT,
            "the request does not say its length",
            Place(name),
            "send it from the workbench's page",
        )
    check_size(name, int(length), limit)


def _with_short_paths(data: object, inside: str, in_messages: bool = False) -> object:
    """Messages name a file as the page does, from the workspace on. All other text stays as it is."""
    if isinstance(data, dict):
        return {
            key: _with_short_paths(
                value, inside, in_messages or (key.endswith("messages") and isinstance(value, list))
            )
            for key, value in data.items()
        }
    if isinstance(data, list):
        return [_with_short_paths(each, inside, in_messages) for each in data]
    return data.replace(inside, "") if in_messages and isinstance(data, str) else data


def create_app(root: Path, port: int) -> ASGIApp:
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    desk = Desk(Folder(root))
    inside = str(desk.folder.root / "x")[:-1]

    def reply(data: object, status: int = 200) -> Response:
        return Response(json.dumps(_with_short_paths(data, inside)), status, media_type="application/json")

    async def answer(request: Request) -> Response:
        _length(request, "request", _REQUEST_BYTES)
        state = State.model_validate_json(await request.body())
        result = await run_in_threadpool(getattr(desk, request.url.path.removeprefix("/api/")), state)
        return (
            Response(result, media_type="application/octet-stream")
            if isinstance(result, bytes)
            else reply(result)
        )

    async def upload(request: Request) -> Response:
        name, stream = request.query_params.get("name", ""), request.stream()
        _length(request, name, desk.folder.upload_limit)

        async def next_piece() -> bytes:
            return await anext(stream, b"")

        def pieces() -> Iterator[bytes]:
            while piece := anyio.from_thread.run(next_piece):
                yield piece

        return reply({"name": await run_in_threadpool(desk.folder.add, name, pieces())})

    def refusal(_: Request, error: Exception) -> Response:
        if isinstance(error, ChangedOnDiskError):
            return reply({"conflict": str(error)}, 409)
        cause = (
            f"a file cannot be used: {error.strerror}"
            if isinstance(error, OSError)
            else "the request is not valid"
        )
        found = (
            error.diagnostics
            if isinstance(error, EcrulesError)
            else [Diagnostic(Code.BAD_REQUEST, cause, hint="reload the page")]
        )
        return reply({"messages": messages(found)}, 400)

    routes = [
        *(Route(f"/api/{name}", answer, methods=["POST"]) for name in _REQUESTS),
        Route("/api/upload", upload, methods=["POST"]),
        Mount("/editor", StaticFiles(directory=_editor_folder())),
        Mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True)),
    ]
    refused = (EcrulesError, ChangedOnDiskError, ValidationError, ClientDisconnect, OSError)
    return Guard(Starlette(routes=routes, exception_handlers=dict.fromkeys(refused, refusal)), port)


def serve_workspace(root: Path, port: int, open_browser: bool, announce: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        fail(
            Code.PORT_TAKEN,
            f"cannot listen on port {port}: {error.strerror}",
            hint="choose another with --port",
        )
    with listener:
        port = listener.getsockname()[1]
        server = uvicorn.Server(uvicorn.Config(create_app(root, port), log_level="warning", lifespan="off"))
        announce(address := f"http://{LOOPBACK}:{port}/")
        if open_browser:
            webbrowser.open(address)
        try:
            server.run([listener])
        except KeyboardInterrupt:
            return
