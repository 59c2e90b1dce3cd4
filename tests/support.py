import csv
import http.client
import io
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from ecrules import bundled
from ecrules.cli import main
from ecrules.language.loading.compiling import compile_rules
from ecrules.language.loading.loader import read_rule_texts
from ecrules.language.model.rulebook import RECORD
from ecrules.language.ties.confirmations import record_of

ROOT = Path(__file__).parent.parent
ISIN, OTHER_ISIN = "XS0000000009", "XS0000000017"
HEADER = (
    "product,type,underlying_isin,expiry,call_put,strike,version,contract_size,"
    "settlement_price,open_interest,flexible,lepo"
)
OPTION = f"MUS,option,{ISIN},2099-12-18,C,44.00,0,100,5.85,120,no,no"
FUTURE = f"MUSF,future,{ISIN},2099-12-18,,,,100,48.7125,800,no,no"


def texts_without_tests(folder):
    return {name: text for name, text in read_rule_texts(folder).items() if not name.startswith("tests/")}


RULE_TEXTS = texts_without_tests(bundled.RULES)
RELEASE_1_TEXTS = texts_without_tests(ROOT / "releases" / "1" / "rules")


def example(name="meyer-burger"):
    return ROOT / "examples" / name / "event.toml", ROOT / "examples" / name / "inventory.csv"


def ecrules(*arguments):
    """Runs the command line in this process. A traceback fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def process(*arguments, module="ecrules", **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment = os.environ | options.pop("env", {})
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, **options)


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def event(terms="held = 1\nnew = 1", kind="bonus_issue", day="2024-06-14", head="", company="Muster AG"):
    return write(
        "event.toml",
        f'kind = "{kind}"\ncompany = \'{company}\'\nisin = "{ISIN}"\ncurrency = "EUR"\n'
        f"ex_date = {day}\n{head}\n[terms]\n{terms}\n",
    )


def inventory(*rows, header=HEADER):
    return write("inventory.csv", "\n".join([header, *(rows or (OPTION, FUTURE))]) + "\n")


def records(text, **options):
    return list(csv.DictReader(io.StringIO(text, newline=""), **options))


def adjusted(*arguments):
    result = ecrules("adjust", *arguments)
    assert result.exit_code == 0, result.stderr
    return records(result.stdout_bytes.decode())


def refusal(*arguments):
    result = ecrules(*arguments)
    assert (result.exit_code, result.stdout) == (1, ""), result.output
    return result.stderr


def edit(path, old, new):
    text = Path(path).read_text("utf-8")
    assert old in text
    write(path, text.replace(old, new))


def on_record(rules):
    """The rules as `ecrules check` leaves them: new texts are on record, and flagged ones stay flagged."""
    record = record_of(rules)
    if not record.unrecorded:
        return rules
    return compile_rules(rules.texts | {RECORD: record.text()}, rules.folder, rules.prefix)


def rules_with(text, texts=RULE_TEXTS):
    """The bundled rules, or these, and one more file."""
    return on_record(compile_rules(texts | {"house.ecr": text}, Path("rules"), "rules/"))


def snapshot(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


@contextmanager
def serving(*arguments):
    """Runs `ecrules serve`, and gives the address that it prints."""
    pytest.importorskip("uvicorn", reason="the workbench extra is not installed")
    command = [sys.executable, "-m", "ecrules", "serve", *map(str, arguments)]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        addresses = [word for word in server.stdout.readline().split() if word.startswith("http")]
        assert addresses, "the server printed no address"
        yield addresses[0]
    finally:
        server.terminate()
        assert "Traceback" not in server.communicate()[1]


class Client:
    def __init__(self, address):
        self.place = urlsplit(address)

    def send(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.place.hostname, self.place.port, timeout=30)
        connection.request(
            method, path, body, {name.replace("_", "-"): value for name, value in headers.items()}
        )
        response = connection.getresponse()
        result = response.status, response.read().decode("utf-8", "replace")
        self.headers = response.headers
        connection.close()
        return result

    def call(self, request, **state):
        status, text = self.send("POST", f"/api/{request}", json.dumps(state), X_Workbench="1")
        return status, json.loads(text)
