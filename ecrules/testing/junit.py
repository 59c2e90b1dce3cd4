"""Writes test outcomes as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from ecrules.diagnostics import printable
from ecrules.testing.runner import CaseResult


def junit_bytes(outcomes: Sequence[CaseResult]) -> bytes:
    counts = {
        "tests": str(len(outcomes)),
        "failures": str(sum(bool(each.failures) for each in outcomes)),
        "errors": "0",
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": "ecrules", **counts})
    for outcome in outcomes:
        file, line = printable(outcome.case.place.file), str(outcome.case.place.line)
        case = ElementTree.SubElement(
            suite, "testcase", name=printable(outcome.case.name), classname=file, file=file, line=line
        )
        if outcome.failures:
            failure = ElementTree.SubElement(case, "failure", message=printable(outcome.failures[0].message))
            failure.text = "\n".join(map(printable, outcome.report().split("\n")))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
