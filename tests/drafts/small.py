"""A small rulebook in language 2, whose words stay when those of the bundled rules are rewritten.

In its event R is 0.5, and the closing price is EUR 50.
"""

from pathlib import Path

from ecrules.circular.writers import render
from ecrules.job_files import open_job
from ecrules.language.loading.compiling import compile_rules
from tests.support import ISIN, event, inventory, on_record

MARK = "[zu prüfen: Regel geändert]"

CONTRACTS = """
language 2
languages de, en

contract option
  de "die Option", plural "die Optionen"
  en "option", plural "options"
contract future
  de "der Future", plural "die Futures"
  en "future", plural "futures"
contract dividend_future
  de "der Dividenden-Future", plural "die Dividenden-Futures"
  en "dividend future", plural "dividend futures"
group futures = future, dividend_future

column product : text, identifies series
  de "das Produkt"
  en "product"
column type : contract
  de "die Kontraktart"
  en "contract type"
column underlying_isin : isin
  de "die ISIN"
  en "ISIN"
column expiry : date, identifies series
  de "der Verfall"
  en "expiry"
column call_put : choice, needed for option, identifies series
  de "die Optionsart"
  en "option type"
  choice C
    de "der Call", plural "die Calls"
    en "call", plural "calls"
  choice P
    de "der Put", plural "die Puts"
    en "put", plural "puts"
column strike : price, at least 0, needed for option, identifies series
  de "der Basispreis"
  en "strike"
column version : whole, at least 0, needed for option
  de "die Version"
  en "version"
column contract_size : shares, above 0
  de "die Kontraktgröße"
  en "contract size"
column open_interest : whole, at least 0, needed to adjust
  de "die offenen Positionen", plural "die offenen Positionen"
  en "open positions", plural "open positions"
column flexible : flag, default no
  de "die flexible Serie", plural "die flexiblen Serien"
  en "flexible series", plural "flexible series"
column mini : flag, default no
  de "die Mini-Serie", plural "die Mini-Serien"
  en "mini series", plural "mini series"
column in_cash : flag, default no
  de "der Barausgleich"
  en "cash settlement"

figure fee : price
  de "die Gebühr"
  en "fee"
"""

EVENTS = """
factor R as r_factor
  de "der R-Faktor"
  en "R-factor"
  round half up to 8 places

term closing_price : price, above 0, known after close
  de "der Schlusskurs"
  en "closing price"

event payout
  de "Ausschüttung"
  en "Payout"
  term amount : price, above 0
    de "der Betrag"
    en "amount"
  factor R = (closing_price - amount) / closing_price
    certainty stated

event halving
  de "Halbierung"
  en "Halving"
  factor R = 0.5
    certainty stated

event renaming
  de "Umbenennung"
  en "Renaming"
"""

CLAUSES = """
clause strike
  for option
  set strike = strike * R
  round half up to 2 places
  source "House rule A"
  certainty stated

clause version
  for option
  set version = version + 1
  certainty stated

clause option_size
  for option
  set contract_size = contract_size / R
  round half up to 4 places
  certainty stated

clause future_size
  for futures
  set contract_size = contract_size / R
  round half up to 3 places
  certainty stated

timing evening = last_cum_date
  de "am Vorabend"
  en "on the evening before"

action delete_orders
  at evening
  de "Die Orders werden {{ timing }} gelöscht."
  en "Orders are deleted {{ timing }}."
  certainty stated
"""

LAYOUT = """
document circular
  claims nothing
  de "Rundschreiben"
  en "Circular"
  show outcome
  show factor
  include options, futures
  show exemptions

section options
  for option
  claims nothing
  de "Optionen"
  en "Options"
  show clauses
  show actions
  # NOTES

section futures
  for futures
  claims nothing
  de "Futures"
  en "Futures"
  show shared_factor
  show clauses
  show actions

document result
  claims nothing
  de "Ergebnis"
  en "Result"
  show outcome
  show factor
  show values
  table product, strike, new_strike
    for option
    when not exempt
  show exemptions
"""

# All other phrases are the defaults. These are the house's own, as the default ones are a matter of taste.
ROUNDINGS = """
phrase half_up
  de "auf {{ places }} gerundet"
  en "rounded to {{ places }}"
phrase down
  de "auf {{ places }} abgerundet"
  en "rounded down to {{ places }}"
phrase whole_number
  de "eine ganze Zahl"
  en "a whole number"
phrase places
  de "{{ count }} Stelle", plural "{{ count }} Stellen"
  en "{{ count }} place", plural "{{ count }} places"
phrase multiple
  de "ein Vielfaches von {{ step }}"
  en "a multiple of {{ step }}"
"""

TEXTS = {
    "contracts.ecr": CONTRACTS,
    "events.ecr": EVENTS,
    "clauses.ecr": CLAUSES,
    "layout.ecr": LAYOUT,
    "roundings.ecr": ROUNDINGS,
}

HEADER = (
    "product,type,underlying_isin,expiry,call_put,strike,version,contract_size,"
    "open_interest,flexible,mini,in_cash"
)
SERIES = (
    f"OPT,option,{ISIN},2099-12-18,C,44.10,0,100,7,no,no,no",
    f"OPT,option,{ISIN},2099-12-18,P,8.30,0,100,7,no,yes,yes",
    f"OPT,option,{ISIN},2099-06-19,P,30.55,0,100,7,yes,no,no",
    f"FUT,future,{ISIN},2099-12-18,,,,100,7,no,no,no",
    f"DIV,dividend_future,{ISIN},2099-12-18,,,,1000,7,no,no,no",
)


def changed(texts, *edits):
    """An edit is a pair of old and new words, or more rules."""
    texts = dict(texts)
    for edit in edits:
        if isinstance(edit, str):
            texts["more.ecr"] = f"{texts.get('more.ecr', '')}\n{edit}\n"
        else:
            (name,) = (name for name, text in texts.items() if name.endswith(".ecr") and edit[0] in text)
            assert texts[name].count(edit[0]) == 1
            texts[name] = texts[name].replace(*edit)
    return texts


def compiled(texts):
    return compile_rules(texts, Path("rules"), "rules/")


def small(*edits):
    """The small rulebook with these edits, and all its texts on record."""
    return on_record(compiled(changed(TEXTS, *edits)))


def edited(rules, *edits):
    """Edits that come after the texts were put on record."""
    return compiled(changed(rules.texts, *edits))


def clause(name, *lines):
    return "\n  ".join([f"clause {name}", *lines, "certainty stated"])


def exemption(name, *lines):
    return "\n  ".join([f"exemption {name}", *lines, "certainty stated"])


def note(*lines, de="Ein Hinweis.", en="A note."):
    """The edit that adds a bullet to the section on options."""
    return "# NOTES", "\n    ".join(["bullet", *lines, f'de "{de}"', f'en "{en}"'])


def job(rules, terms="amount = 25\nclosing_price = 50", kind="payout", series=SERIES, **keys):
    return open_job(event(terms, kind, **keys), inventory(*series, header=HEADER), rules)


def text_of(job, document="circular", language="de"):
    return render(job.document(document, language), "txt", None).decode()


def circular(rules, language="de", **inputs):
    return text_of(job(rules, **inputs), "circular", language)


def result(rules, language="de", **inputs):
    return text_of(job(rules, **inputs), "result", language)


def squeezed(text):
    """Without the layout of lines and tables."""
    return " ".join(text.split())


def codes(diagnostics):
    return [each.code for each in diagnostics]
