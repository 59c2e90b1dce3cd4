"""Checks names and codes wherever they stand: companies, ISINs, products, reports and citations."""

import re
from difflib import get_close_matches

from ecrules.diagnostics import listed
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import TokenSort
from ecrules.proofreading.vocabulary import Finder

_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{8,10}[0-9]")
_REPORT = re.compile(r"[A-Z]{2,5}[0-9]{3}")
_PRODUCT_CODE = re.compile(r"[A-Z0-9]{2,5}")
_SORTS_OF_NAMES = (TokenSort.WORD, TokenSort.CODE)


class Identifiers:
    def __init__(self, proof: Proof) -> None:
        self._proof, spellings, values = proof, proof.spellings, proof.context.event.values
        self._drafted = {
            token.key
            for each in proof.references.values()
            for token in each.tokens
            if token.sort is TokenSort.CODE
        }
        self._reports = {code for code in self._drafted if _REPORT.fullmatch(code)}
        cells = (cell for column in proof.job.file.inventory.columns.values() for cell in set(column))
        self._isins = {text for text in (*values.values(), *cells) if _ISIN.fullmatch(text)}
        self._types_of = dict(
            zip(proof.job.table.columns[PRODUCT], proof.job.table.columns[TYPE], strict=True)
        )
        self._names = [*map(spellings.keys, values.values()), *spellings.of_list("other_names")]
        self._known = self._drafted | {key for keys in self._names for key in keys} | self._types_of.keys()
        self._legal_forms = {key for keys in spellings.of_list("legal_forms") for key in keys}
        self._company_word = Finder(("company", each) for each in spellings.of_name("company"))
        self._type_words = Finder(
            (name, keys)
            for name, each in proof.rules.types.items()
            for keys in spellings.of_declaration(each)
        )
        self._product_words, self._report_words = proof.listed("product_words"), proof.listed("report_words")
        titles = ((name, each.wording(proof.language)) for name, each in proof.rules.kinds.items())
        self._kinds = Finder((name, spellings.keys(title.text)) for name, title in titles if title)
        provisions = proof.context.in_force(proof.rules.provisions.values())
        self._provisions = {each.number: each for each in provisions}
        self._citations = {each.name: each for each in proof.context.in_force(proof.context.kind.citations)}
        self.cited: set[str] = set()

    def check(self, statement: TextStatement) -> None:
        self._product_row(statement)
        self._kind_row(statement)
        self._company(statement)
        for own, token in enumerate(statement.tokens):
            if token.sort is TokenSort.SECTION:
                self._citation(statement, own)
            elif token.sort is TokenSort.CODE:
                self._code(statement, own)

    def _company(self, statement: TextStatement) -> None:
        """A name is looked for after the word for a company, and before a legal form."""
        keys = statement.keys
        for mention in self._company_word.all(keys):
            own = mention.stop
            if self._is_capitalised(statement, own) and statement.tokens[own].sort in _SORTS_OF_NAMES:
                begins_a_name = any(name[:1] == (keys[own],) for name in self._names)
                self._judge_company(statement, own, begins_a_name)
        for own in range(1, len(keys)):
            if keys[own] in self._legal_forms and self._is_capitalised(statement, own - 1):
                self._judge_company(statement, own - 1, self._ends_in_a_name(keys[:own]))

    def _is_capitalised(self, statement: TextStatement, own: int) -> bool:
        return own < len(statement.tokens) and self._proof.written(statement.tokens[own])[0].isupper()

    def _ends_in_a_name(self, keys: list[str]) -> bool:
        """In a whole name, or in its first word alone."""
        for name in filter(None, self._names):
            # The event may have the name without its legal form.
            bare = name[:-1] if name[-1] in self._legal_forms else name
            if bare and (tuple(keys[-len(bare) :]) == bare or keys[-1] == bare[0]):
                return True
        return False

    def _judge_company(self, statement: TextStatement, own: int, is_right: bool) -> None:
        proof, position = self._proof, statement.first + own
        if is_right or position in proof.drafted:
            proof.findings.right(position, "names")
        else:
            proof.findings.wrong(
                statement, position, "names", f"the company is {proof.context.event.company}"
            )

    def _product_row(self, statement: TextStatement) -> None:
        """A type's name, and after it nothing but codes."""
        mention = self._type_words.at(statement.keys, 0)
        codes = range(mention.stop, len(statement.tokens)) if mention else range(0)
        if (
            mention
            and codes
            and all(statement.tokens[n].sort is TokenSort.CODE for n in codes)
            and mention.stop > 1
        ):
            right = {name for name, type in self._types_of.items() if type == mention.name}
            message = f"the inventory has {listed(sorted(right)) or 'no product'} of the type {mention.name}"
            for own in codes:
                self._proof.judge(statement, statement.first + own, "codes", right, message)

    def _follows(self, words: Finder, statement: TextStatement, own: int) -> bool:
        """Directly, or after other codes of a list."""
        start = own
        while start and (
            statement.tokens[start - 1].sort is TokenSort.CODE
            or (
                start > 1
                and statement.tokens[start - 2].sort is TokenSort.CODE
                and len(statement.keys[start - 1]) < 4
            )
        ):
            start -= 1
        return any(each.stop == start for each in words.all(statement.keys[:start]))

    def _is_of_another_type(self, statement: TextStatement, own: int) -> bool:
        """'Future' will do for a dividend future, and 'the option and the future X and Y' tells nothing."""
        start = max((n for n in range(own) if statement.keys[n] in self._types_of), default=-1) + 1
        mentions = list(self._type_words.all(statement.keys[start:own]))
        if len(mentions) != 1 or start + mentions[0].stop != own:
            return False
        named, actual = mentions[0].name, self._types_of[statement.keys[own]]
        return named not in actual and actual not in named

    def _kind_row(self, statement: TextStatement) -> None:
        proof, kind = self._proof, self._proof.context.kind
        label = proof.labels.at(statement.keys, 0)
        title = proof.words.kind_title() if label else ""
        if not label or not any(row[0] == label.name and row[1].startswith(title) for row in proof.rows):
            return
        named = list(self._kinds.all(statement.keys))
        if len(named) == 1 and named[0].start == label.stop and named[0].stop == len(statement.keys):
            position = statement.first + named[0].start
            if named[0].name == kind.name or tuple(statement.keys[label.stop :]) == proof.spellings.keys(
                title
            ):
                proof.findings.right(position, "names")
            else:
                proof.findings.wrong(statement, position, "names", f"{label.name}: should be {title}")

    def _code(self, statement: TextStatement, own: int) -> None:
        proof, position, code = self._proof, statement.first + own, statement.tokens[own].key
        if _ISIN.fullmatch(code) and sum(map(str.isdigit, code)) > 2:
            nearest = get_close_matches(code, sorted(self._isins), 1, 0.75) or [proof.context.event.isin]
            message = f"{code} is no ISIN of this event; it has {nearest[0]}"
            proof.judge(statement, position, "codes", self._isins, message)
        elif self._is_meant_as_a_report(statement, own):
            message = f"the rules name the report {listed(sorted(self._reports), 'or')}"
            proof.judge(statement, position, "codes", self._reports, message)
        elif code in self._types_of and self._is_of_another_type(statement, own):
            proof.findings.wrong(statement, position, "codes", f"{code} has the type {self._types_of[code]}")
        elif code in self._types_of:
            proof.findings.right(position, "codes")
        elif self._is_an_unknown_product(statement, own):
            message = f"{code} is not on this share; the inventory has {listed(self._types_of, most=8)}"
            proof.findings.wrong(statement, position, "codes", message)

    def _is_meant_as_a_report(self, statement: TextStatement, own: int) -> bool:
        code = statement.tokens[own].key
        if not (self._reports and _REPORT.fullmatch(code)):
            return False
        is_named = self._follows(self._report_words, statement, own)
        return is_named or bool(get_close_matches(code, self._reports, 1, 0.7))

    def _is_an_unknown_product(self, statement: TextStatement, own: int) -> bool:
        """A code that the text calls a product, or that is nearly that of one."""
        tokens, code = statement.tokens, statement.tokens[own].key
        if code in self._known or code in self._legal_forms or not _PRODUCT_CODE.fullmatch(code):
            return False
        if any(self._follows(words, statement, own) for words in (self._product_words, self._type_words)):
            return True
        is_an_amount = own + 1 < len(tokens) and tokens[own + 1].sort is TokenSort.NUMBER
        return not is_an_amount and bool(get_close_matches(code, self._types_of, 1, 0.7))

    def _citation(self, statement: TextStatement, own: int) -> None:
        proof, position, number = self._proof, statement.first + own, statement.tokens[own].key
        self.cited.add(number)
        if number not in self._provisions:
            if self._provisions:
                near = [each for each in self._provisions if each.startswith(number)] or self._provisions
                self.cited.update(near if len(near) == 1 else ())
                proof.findings.wrong(
                    statement,
                    position,
                    "citations",
                    f"the rules do not cite {number} here, but {listed(near)}",
                )
            return
        citation = self._citations.get(self._provisions[number].name)
        following = proof.tokens[position + 1 : position + 4]
        written = next(
            (
                each
                for each in following[:2]
                if each.sort in (TokenSort.PARAGRAPH, TokenSort.NUMBER, TokenSort.SECTION)
            ),
            None,
        )
        if not (citation and citation.number):
            proof.findings.right(position, "citations")
            return
        message = f"the rules cite {number} {citation.number}{proof.source(citation.place)}"
        is_whole = written and (written.sort is TokenSort.PARAGRAPH or written is not following[0])
        if written and is_whole and written.key.strip("()") == citation.number.strip("()"):
            proof.findings.right(position, "citations")
            proof.findings.right(position + 1 + following.index(written), "citations")
        elif position + 1 not in proof.findings.judged:
            proof.findings.judged.discard(position)
            proof.findings.wrong(statement, position, "citations", message)

    def uncited(self) -> list[str]:
        return [each for each in self._provisions if each not in self.cited] if self.cited else []
