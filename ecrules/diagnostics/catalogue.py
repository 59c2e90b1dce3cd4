"""Every message code, with its cause and its fix. docs/messages.md is made from this.

A code begins with E (error) or W (warning), and its first digit gives the subject. Programs rely on the
codes, so a released one keeps its meaning.
"""

from enum import StrEnum
from typing import Self

SUBJECTS = (
    "Reading a file", "Syntax", "Names and types", "Clauses", "Wording",
    "The event", "The inventory", "Evaluation", "Output", "Rule tests",
)  # fmt: skip


class Code(StrEnum):
    cause: str
    fix: str

    def __new__(cls, code: str, cause: str, fix: str) -> Self:
        member = str.__new__(cls, code)
        member._value_, member.cause, member.fix = code, cause, fix
        return member

    @property
    def subject(self) -> str:
        return SUBJECTS[int(self[1])]

    # fmt: off
    UNREADABLE_FILE = (
        "E001", "A file or folder is not there, or cannot be opened.", "Check the path and your rights.")
    NOT_TEXT = "E002", "The file is not in UTF-8, UTF-16 or Windows-1252.", "Save it again as UTF-8."
    FILE_LIMIT = "E003", "A file is past one of the limits.", "Check that it is the right file, or split it."
    IGNORED_FILE = (
        "W004", "A file in the rule folder is named nearly, but not quite, `NAME.ecr`.",
        "Rename it, or move it away.")

    UNREADABLE_WORD = "E101", "A word or sign cannot stand at this spot.", "Write what the hint shows."
    LINE_ENDS_EARLY = "E102", "A line stops before it is complete.", "Complete it, or close its bracket."
    RULE_LIMIT = "E104", "A line, number or formula is past one of the limits.", "Shorten or simplify it."
    MISPLACED_LINE = (
        "E110", "A line stands under a block that cannot hold it.",
        "Move it to the block that the hint names.")
    UNCLEAR_OWNER = (
        "E111", "A line could belong to either of two blocks.", "Indent it under the one that is meant.")
    SAID_TWICE = "E112", "A block has a line twice, or two that contradict each other.", "Keep one."
    UNKNOWN_FORM = (
        "E113", "A word form, or what follows `show`, is unknown.", "Choose one that the hint lists.")
    INCOMPLETE_BLOCK = "E114", "A block lacks a line that it needs.", "Add the line that the hint shows."
    RAGGED_TABLE = (
        "E115", "A table row has more or fewer cells than its header.", "Give each column one cell.")
    LATER_LANGUAGE = "E116", "The file is in a later version of the language.", "Update ecrules."

    DECLARED_TWICE = "E201", "A name or an alias is already taken.", "Choose another."
    UNKNOWN_REFERENCE = (
        "E202", "A type, kind, clause, section or the like is not declared.",
        "Correct the name, or declare it.")
    UNKNOWN_NAME = (
        "E203", "A formula or placeholder uses an unknown name or value.", "Correct it, or declare it.")
    WRONG_TYPE = (
        "E204", "Types or units do not fit, as in a price plus a share count.",
        "Check the names and the operator.")
    KNOWN_TOO_LATE = (
        "E205", "A value is used before it is known.", "Use the event's terms or the inventory's columns.")
    CIRCLE = "E206", "Something depends on itself.", "Break the circle."
    NEVER_IN_FORCE = (
        "E207", "A rule ends before it begins, or no value lies in a range or a band.", "Correct its ends.")
    INCOMPLETE_RULES = (
        "E208", "The rules lack a column or a kind that every rulebook needs.", "Give the whole rule folder.")
    NEVER_MATCHES = (
        "W209", "A condition compares a name with a text that it can never have.",
        "Write the code that the hint names.")
    POINT_AS_SEPARATOR = (
        "W210", "A number such as `1.000` looks like a thousand, but is read as 1.",
        "Write it without the point.")
    NEVER_HOLDS = (
        "W211", "A condition never holds, or always does.", "Check its limits, and its `and` and `or`.")

    UNROUNDED = "E301", "A product or quotient reaches an output unrounded.", "Add a rounding."
    CLASH = (
        "E302", "Two clauses set one figure of the same series.",
        "Make one an `exception to` the other, or narrow it.")
    EXCEPTION_TO_OTHER_FIGURE = (
        "E303", "An exception sets another figure than its base clause.",
        "Write one exception for each figure.")
    UNREACHABLE_EXCEPTION = (
        "W304", "An exception never applies where its base clause does.",
        "Compare their `for`, `in` and dates.")
    OVERLAP = (
        "W305", "Two clauses set one figure for some values or days, or two dated texts just overlap.",
        "Move a limit, or make one an `exception to` the other.")
    GAP_IN_CLAUSES = (
        "W306", "Rules or texts leave out a value or a day between them.", "Let their limits meet.")
    IDLE_CLAUSE = (
        "W307", "Another clause always overrides what this one says.", "Replace that one instead.")

    BAD_WORDING = (
        "E401", "A placeholder is miswritten, or wording tries to calculate.",
        "Write `{{ name }}`, and calculate in a `let`.")
    MISSING_WORDS = (
        "W402", "Something that drafts print has no words in one language.",
        "Add the line for that language.")
    FIGURE_IN_WORDING = "W403", "A figure is written into a sentence.", "Use a placeholder."
    INCOMPLETE_WORDING = (
        "W404", "A clause's own wording leaves out a part of the clause.",
        "Add the placeholder that the hint names.")
    DOUBTFUL_NOUN = (
        "W405", "The grammar cannot be sure how a noun is declined.", "Give the forms that the hint names.")
    LOOSE_TEXT = (
        "W406", "A text does not say which rules it speaks of.", "Add `about ...` or `claims nothing`.")
    OUTDATED_TEXT = (
        "W407", "The rules that a text speaks of have changed since it was written.",
        "Rewrite it, or run `ecrules confirm`.")
    UNRECORDED_TEXT = (
        "W408", "A new or rewritten text is not in `confirmed.lock` yet.",
        "Run `ecrules check` or `ecrules confirm`.")
    BAD_RECORD = "E409", "A line of `confirmed.lock` cannot be read.", "Restore the file."
    GAP = (
        "W410", "A draft needs a value that the inputs do not tell.",
        "Give it in the event or the inventory.")
    UNKNOWN_PARAGRAPH = (
        "W411", "A section is cited without its paragraph. That is true, and can be sent.",
        "Look it up, and add it as `ecrules check --open-points` shows.")
    UNKNOWN_DOCUMENT = (
        "E412", "The rules have no such document or language.", "Choose one that the hint lists.")
    ONE_LANGUAGE_REWRITTEN = (
        "W413", "A text was rewritten in one language only.",
        "Rewrite the other too, or run `ecrules review`.")
    OLD_NOUN = "W414", "A text uses a noun that has been renamed.", "Rewrite it, or run `ecrules review`."
    UNSHOWN_SECTION = "W415", "No document shows a section.", "Add `part of` and where it belongs."
    CONTRARY_WORDING = "W416", "A timing's words contradict its day.", "Mend one of them."

    BAD_TOML = (
        "E501", "A line of the event file cannot be read.",
        "Write `name = value`, with texts in straight quotes.")
    BAD_TERM = "E502", "A value does not fit its term.", "Write it as the hint shows."
    MISSING_KEY = (
        "E503", "The event lacks a key or a term that it needs.", "Add it; `ecrules new KIND` lists them.")
    UNKNOWN_KEY = "E504", "The event has a key that its kind does not know.", "Correct or remove it."
    UNKNOWN_KIND_OR_MARKET = (
        "E505", "The kind or the home market is not in the rules.", "Choose one that the hint lists.")
    LATER_EVENT_FORMAT = "E506", "The event file is of a later format.", "Update ecrules."
    NOT_COVERED = (
        "E507", "The rules declare that they do not cover such an event or product.", "Do as the hint says.")
    WAITS_FOR_TERM = (
        "E510", "The work needs a term that is not given yet.", "Add it to the event file once it is known.")
    FACTOR_DISAGREES = (
        "E511", "The given factor is not the one that the terms give.", "Correct the terms or the factor.")
    IMPOSSIBLE_DAYS = (
        "E512", "The last cum day is not before the ex-day, or there is none.",
        "Correct the dates or the calendar.")
    CLOSED_DAY = "W513", "The ex-day or the last cum day is no trading day.", "Check the date."
    HOME_MARKET_CLOSED = (
        "W514", "The share's likely home market is closed on the last cum day.", "Set `home_market`.")
    KEY_NOT_GIVEN = (
        "W515", "A rule asks for an optional text that the event does not give.",
        "Give it, if the rule is meant to apply.")
    NO_HOLIDAY_DATA = (
        "W516", "The holidays library has no data for this market and year.",
        "Set `last_cum_date`, or list the closed days in the rules.")

    UNREADABLE_TABLE = (
        "E601", "The file is damaged, or holds no table that can be told.",
        "Export it again, or choose the sheet.")
    MISSING_COLUMN = (
        "E602", "A needed column is missing.", "Add it, or add its heading as an alias in the rules.")
    MISSPELT_COLUMN = (
        "W602", "An unused column's name is close to a known one.", "Rename it if that is meant.")
    COLUMN_TWICE = "E603", "Two columns mean the same.", "Rename or remove one."
    COLUMN_RENAMED = (
        "W603", "An input column has the name of a result.", "Rename it, or find it under `input_NAME`.")
    LONG_ROW = (
        "E604", "A row has more fields than the header.",
        "Put quotes around a value that holds the separator.")
    SHORT_ROW = "W604", "A row has fewer fields than the header.", "Check that the file is complete."
    PRODUCT_DISAGREES = (
        "E605", "A product's rows disagree on its type or its underlying.", "Correct the rows.")
    ODD_PRODUCT = (
        "W605", "A product code is unusual, or another share's product has two underlyings.",
        "Correct it if it is a typo.")
    NO_SERIES = (
        "E606", "No row is on the event's share, or a listed product is not there.",
        "Check the event's `isin` and `products`.")
    LEFT_OUT = (
        "W607", "A row or product is left out although it may belong.",
        "Check it, and correct the file if it belongs.")
    ALREADY_ADJUSTED = (
        "E608", "The file already went through this event.", "Use the inventory from before it.")
    LATER_EVENT_APPLIED = (
        "W608", "The inventory went through a later event.", "Apply events in the order of their ex-days.")
    MISSING_VALUE = "E609", "A needed cell is blank.", "Fill it in."
    INCOMPLETE = (
        "E611", "A reply of the API has a further page that was not given.",
        "Give all pages as the inventory.")
    MAYBE_INCOMPLETE = (
        "W611", "Series may be missing: a page, a sheet, or the flexible series.",
        "Add them, if there are any.")
    SERIES_IN_TWO_TABLES = "E612", "Two files, sheets or pages hold the same series.", "Leave one out."
    HIDDEN_SHEET = "W613", "The table that was read is on a hidden sheet.", "Check that it is the right one."
    DATA_OF_ANOTHER_DAY = (
        "W614", "An export or its prices are not of the last cum day.", "Export again after that close.")
    RELATED_EVENT_APPLIED = (
        "W615", "The inventory went through an event that may be this one, or that bears on it.",
        "Check that this is meant.")
    MERGED_CELLS = (
        "E616", "Merged cells of a workbook can be read in more than one way.",
        "Unmerge them, and give each cell its own value.")
    BAD_VALUE = (
        "E610", "A cell does not fit its column, or can be read two ways.",
        "Correct it, or say which decimal mark the file has.")

    IMPOSSIBLE_CALCULATION = (
        "E701", "A formula divides by zero, or its result is too long.", "Check the series and the terms.")
    UNKNOWN_VALUE = (
        "E702", "A rule needs a value that is blank for this series.", "Fill it in; a blank is never zero.")
    IMPOSSIBLE_ROUNDING = (
        "E703", "A rounding's places or step, or a count of trading days, cannot be used.",
        "Correct the column or `let` that gives them.")
    LEFT_EMPTY = (
        "W704", "A figure stays empty for lack of an optional column.",
        "Add the column if you need the figure.")
    RULE_REFUSES = "E705", "A `require` line of the rules is not met.", "Follow its message."
    RULE_WARNS = "W705", "A `warn` line of the rules applies.", "Follow its message."
    SERIES_TWICE = "W706", "A series is listed twice.", "Remove one row."
    SERIES_COLLIDE = (
        "W707", "Different series become alike, and are kept apart.", "Check that this is expected.")
    OUT_OF_BOUNDS = (
        "E708", "A result is a value that its column cannot hold.", "Correct the terms, or the rule.")
    NO_SUCH_SERIES = (
        "E710", "The product or row to explain is not on the share.", "Choose one that the hint lists.")
    OTHER_CURRENCY = (
        "E711", "A rule has an amount in another currency than the event's figures.",
        "Limit the rule to that currency, or declare what its figure is paid in.")

    SHEET_TOO_LONG = (
        "E801", "There are more series than a worksheet holds.", "Write CSV with `ecrules adjust`.")
    CANNOT_WRITE = (
        "E802", "A file cannot be written, or another run is writing there.",
        "Check space and rights, and close the file.")
    WOULD_OVERWRITE = "E803", "Writing would destroy a file.", "Choose another place, or move the file."
    UNKNOWN_FORMAT = "E804", "A document cannot be written in this format.", "Choose one that the hint lists."
    MISSING_EXTRA = (
        "E805", "An optional part of ecrules is not installed.", "Install the extra that the hint names.")
    NO_PDF = "W805", "No PDF is written, as that extra is not installed.", "Install the `pdf` extra."
    BAD_TEMPLATE = "E806", "The Word template cannot be read.", "Save it again as `.docx`."
    INPUT_CHANGED = "E807", "An input changed while it was being read.", "Run again."
    BAD_MANIFEST = (
        "E808", "A manifest is damaged, or of a later format.", "Run into a new folder, or update ecrules.")
    CANNOT_UPGRADE = (
        "E810", "The rules' release cannot be told, the merged rules have errors, or an upgrade broke off.",
        "Follow the message; nothing was changed.")
    UPGRADE_CONFLICT = (
        "E811", "You and the release have changed the same thing.", "Choose with `--keep` or `--take`.")
    EDIT_KEPT = (
        "W809", "A file of the earlier pack was edited, and is kept under another name.",
        "Carry the edit over, or delete the copy.")
    NOTHING_TO_ISSUE = (
        "E820", "Nothing has changed since the last edition, or the event is cancelled.",
        "Change the event, or leave it.")
    NOT_APPROVED = (
        "E821", "An edition cannot be approved or rejected: by this name, or as it is.",
        "Follow the message.")
    ODD_EDITION = (
        "W824", "An edition follows an unapproved one, is outdated, or does not fit the calendar.",
        "Check that this is meant.")
    EDITIONS_CONFLICT = (
        "E825", "Editions or approvals from two copies of a workspace contradict each other.",
        "Choose as the hint says.")
    OUTDATED_START = (
        "E826", "The inventory is that of a result that was corrected, replaced, rejected or cancelled.",
        "Start from the inventory that the hint names.")
    SAME_ACCOUNT = (
        "W827", "The approver uses the issuer's account.", "Approve under an account of your own.")
    EDITION_WITH_GAP = (
        "W828", "The next edition has a gap or a flagged sentence, so it could not be approved.",
        "Mend that before you issue it.")
    UNCONFIRMED_NOT_ACCEPTED = (
        "E822", "An edition has unconfirmed statements that the approver has not accepted.",
        "Check them, and accept them.")
    BAD_EDITION = (
        "E823", "An edition was changed after it was issued, or is missing.",
        "Restore it from git or a backup.")
    UNREADABLE_DOCUMENT = (
        "E830", "A document to proofread is damaged, or has no text.",
        "Give a `.docx`, a PDF with text, or a text file.")
    OUTSIDE_WORKSPACE = (
        "E850", "The workbench was asked for a file that it does not use.",
        "Use a plain name inside the workspace.")
    NOTHING_TO_SAVE = (
        "E851", "There is no edit to save, or no workspace to save in.",
        "Reload the page, or create a workspace.")
    BAD_REQUEST = "E852", "The workbench cannot use a request or a file.", "Reload the page."
    PORT_TAKEN = "E853", "The workbench cannot listen on its port.", "Choose another with `--port`."

    BAD_TEST_FILE = (
        "E901", "A test names a file outside the rule folder, or of a wrong format.",
        "Put the file beside the test.")
    UNKNOWN_IN_TEST = "E902", "A test names an unknown value, column, action or product.", "Correct the name."
    EXPECTS_NOTHING = "E903", "A test cannot fail.", "Add an `expect` line or a result column."
    NO_TEST = "E904", "No test was found.", "Add one, or correct the filter."
    TEST_FAILED = (
        "E910", "A test's expectation is not met.", "Mend the rule, or the test if the rule is right.")
    MUTANT_SURVIVED = (
        "E920", "No test notices a change to the rules.", "Add a test, or excuse it with `equivalent`.")
    SILENT_CHANGE = (
        "E921", "A change moves a figure, but not the draft.",
        "Use the placeholders, or add `mention never`.")
    STALE_EQUIVALENT = "E922", "An `equivalent` line names no surviving mutant.", "Remove the line."
    # fmt: on
