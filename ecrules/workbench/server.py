"""Serves the page and its requests, on loopback only."""

import json
import mimetypes
import secrets
import socket
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import anyio
import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from ecrules import limits
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.text import check_size
from ecrules.reference.contents import with_contents
from ecrules.reference.page import rulebook_page
from ecrules.workbench.accounts import can_tell_owners
from ecrules.workbench.folder import ChangedOnDiskError, Folder
from ecrules.workbench.guard import LOOPBACK, Guard
from ecrules.workbench.open_workspace import OpenWorkspace
from ecrules.workbench.preview import messages
from ecrules.workbench.requests import PageState, State
from ecrules.workbench.routes.drafts import Drafts
from ecrules.workbench.routes.editions import Editions
from ecrules.workbench.routes.events import Events
from ecrules.workbench.routes.files import Files
from ecrules.workbench.routes.release_1 import Release1
from ecrules.workbench.routes.review import Reviews
from ecrules.workbench.routes.rules import Rules

_REQUEST_BYTES = 20_000_000
_DOCUMENT_BYTES = _REQUEST_BYTES + limits.DOCUMENT_BYTES * 4 // 3  # in Base64
# The registry of Windows often says otherwise, and the browser then refuses the file.
_MEDIA_TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript"}


def _length(request: Request, name: str, limit: int) -> None:
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or "transfer-encoding" in request.headers:
        fail(
            Code.FILE_LIMIT,
            say("the request does not say its length"),
            Place(name),
            say("send it from the workbench's page"),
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


def _faults_of(error: Exception) -> Sequence[Diagnostic]:
    if isinstance(error, EcrulesError):
        return error.diagnostics
    if isinstance(error, OSError):
        cause = say("a file cannot be used: {reason}", reason=error.strerror)
    else:
        cause = say("the request is not valid")
    return [Diagnostic(Code.BAD_REQUEST, cause, hint=say("reload the page"))]


class _Endpoints:
    """Turns requests into calls on the workspace, and results and refusals into replies."""

    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace = workspace
        self._inside = str(workspace.folder.root / "x")[:-1]  # with the separator at its end

    def _reply(self, data: object, status: int = 200) -> Response:
        return Response(
            json.dumps(_with_short_paths(data, self._inside)), status, media_type="application/json"
        )

    def _route(self, path: str, method: Callable[[Any], object], shape: type[State]) -> Route:
        limit = _DOCUMENT_BYTES if path.endswith("/proofread") else _REQUEST_BYTES

        def in_turn(state: State) -> object:
            # A run of the tests shares no job and takes seconds, so the preview need not wait for it.
            with nullcontext() if path == "/api/test" else self._workspace.turn:
                return method(state)

        async def answer(request: Request) -> Response:
            _length(request, "request", limit)
            result = await run_in_threadpool(in_turn, shape.model_validate_json(await request.body()))
            if isinstance(result, bytes):
                return Response(result, media_type="application/octet-stream")
            return self._reply(result)

        return Route(path, answer, methods=["POST"])

    def routes_of(self, prefix: str, group: object, shape: type[State] = PageState) -> list[Route]:
        """One for each public method of the group."""
        names = [name for name in vars(type(group)) if not name.startswith("_")]
        return [self._route(prefix + name, getattr(group, name), shape) for name in names]

    async def upload(self, request: Request) -> Response:
        folder = self._workspace.folder
        name, stream = request.query_params.get("name", ""), request.stream()
        _length(request, name, folder.upload_limit)

        async def next_piece() -> bytes:
            return await anext(stream, b"")

        def pieces() -> Iterator[bytes]:
            while piece := anyio.from_thread.run(next_piece):
                yield piece

        return self._reply({"name": await run_in_threadpool(folder.add, name, pieces())})

    def rulebook(self, _: Request) -> Response:
        try:
            return HTMLResponse(with_contents(markup(rulebook_page(self._workspace.rules({})), "html")))
        except EcrulesError as error:
            return PlainTextResponse(str(error), 400)

    def refusal(self, _: Request, error: Exception) -> Response:
        if isinstance(error, ChangedOnDiskError):
            return self._reply({"conflict": str(error)}, 409)
        return self._reply({"messages": messages(_faults_of(error))}, 400)


def create_app(root: Path, port: int, secret: str = "") -> ASGIApp:
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    workspace = OpenWorkspace(Folder(root))
    endpoints = _Endpoints(workspace)
    routes = [
        *endpoints.routes_of("/api/", Release1(workspace), State),
        *endpoints.routes_of("/api/events/", Events(workspace)),
        *endpoints.routes_of("/api/files/", Files(workspace)),
        *endpoints.routes_of("/api/drafts/", Drafts(workspace)),
        *endpoints.routes_of("/api/editions/", Editions(workspace)),
        *endpoints.routes_of("/api/rules/", Rules(workspace)),
        *endpoints.routes_of("/api/review/", Reviews(workspace)),
        Route("/api/upload", endpoints.upload, methods=["POST"]),
        Route("/rulebook", endpoints.rulebook),
        Mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True)),
    ]
    refused = (EcrulesError, ChangedOnDiskError, ValidationError, ClientDisconnect, OSError)
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(refused, endpoints.refusal))
    return Guard(app, port, secret)


def serve_workspace(root: Path, port: int, open_browser: bool, announce: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        fail(
            Code.PORT_TAKEN,
            say("cannot listen on port {port}: {reason}", port=port, reason=error.strerror),
            hint=say("choose another with --port"),
        )
    with listener:
        port = listener.getsockname()[1]
        secret = "" if can_tell_owners(LOOPBACK) else secrets.token_urlsafe(24)
        # With proxy headers, a request could name another connection as its own.
        app = create_app(root, port, secret)
        server = uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="off", proxy_headers=False))
        announce(address := f"http://{LOOPBACK}:{port}/" + (f"?key={secret}" if secret else ""))
        if open_browser:
            webbrowser.open(address)
        try:
            server.run([listener])
        except KeyboardInterrupt:
            return
