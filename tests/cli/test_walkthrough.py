import re
import shlex
import shutil

from tests.cli.running import invoke
from tests.paths import ROOT


def test_the_walkthroughs_commands_print_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "walkthrough", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "walkthrough.md").read_text(encoding="utf-8").replace("\\\n", "")
    steps = re.findall(r"^\$ lotwise (.*)\n((?:(?![$`]).*\n)*)", page, re.MULTILINE)

    assert len(steps) == page.count("\n$ ") > 0
    for command, shown in steps:
        done = invoke(*shlex.split(command))
        assert done.exit_code == 0, done.stderr
        printed = " ".join(f"{done.stderr} {done.stdout}".split())
        for line in shown.splitlines():
            assert " ".join(line.split()) in printed, command
    assert (tmp_path / "orders.ics").read_text().count("STATUS:CANCELLED") == 1
