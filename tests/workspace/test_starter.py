import re
from pathlib import Path


def test_the_ci_job_keeps_its_report_when_tests_fail(workspace):
    steps = Path(".github/workflows/rules.yml").read_text("utf-8").split("\n      - ")
    (position,) = (n for n, step in enumerate(steps) if "--junit" in step)
    report, following = re.search(r"--junit (\S+)", steps[position])[1], steps[position + 1]
    assert "upload-artifact" in following and f"path: {report}" in following and "!cancelled()" in following
