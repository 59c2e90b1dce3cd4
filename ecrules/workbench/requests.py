"""What a request carries. Each has the page's whole state, so there are no sessions."""

from typing import Any, Literal

from pydantic import Base64Bytes, BaseModel

Reply = dict[str, Any]


class State(BaseModel):
    """A request of release 1. Pydantic refuses one of any other shape."""

    edits: dict[str, str] = {}
    values: dict[str, str] = {}
    numbers: Literal[",", "."] = "."
    event: str = ""
    inventory: str = ""
    products: str = ""
    sheet: str = ""
    decimal: Literal["", ",", "."] = ""
    document: Literal["circular", "result"] = "circular"
    language: Literal["de", "en"] = "de"
    page: int = 0
    # What a single request is about.
    defers_advice: bool = False
    name: str = ""
    version: str | None = None
    overwrite: bool = False
    row: int = 0
    format: Literal["docx", "pdf", "zip"] = "zip"


class Inputs(BaseModel):
    """The files that an event names, from the workspace on, and how to read them."""

    inventory: list[str] = []
    product_list: str = ""
    decimal: str = ""
    sheet: str = ""
    template: str = ""

    @property
    def files(self) -> list[str]:
        return list(filter(None, (*self.inventory, self.product_list, self.template)))


class ShownVersions(BaseModel):
    """The versions of the files behind what the page shows."""

    event: str | None = None
    rules: str = ""
    files: dict[str, str] = {}


class Query(BaseModel):
    """Which rows of the adjustments are wanted."""

    search: str = ""
    product: str = ""
    status: str = ""
    changed: bool = False
    sort: str = ""
    descending: bool = False
    page: int = 0


class PageState(State):
    """A request of today's page."""

    inputs: Inputs = Inputs()
    shown: ShownVersions = ShownVersions()
    view: str = ""
    query: Query = Query()
    speaks: Literal["de", "en"] = "en"  # the page's language; `language` is the draft's
    bases: dict[str, str | None] = {}  # the version of each rule file that its edit started from
    # What a single request is about.
    file: str = ""
    content: Base64Bytes = b""
    by: str = ""
    edition: int = 0
    other: int = 0
    cancel: bool = False
    replace: bool = False
    accept: bool = False
    seen: str = ""  # the fingerprint of the review that the approver has read
    reason: str = ""
    choices: dict[str, bool] = {}
