import re
import shlex
import shutil
import subprocess

from tests.cli.running import invoke
from tests.paths import ROOT


def test_the_walkthroughs_commands_print_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "walkthrough", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "walkthrough.md").read_text(encoding="utf-8")
    steps = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)

    assert len(steps) == page.count("\n$ ") > 0
    for command, shown in steps:
        program, *arguments = shlex.split(command)
        if program != "lotwise":
            subprocess.run(command, shell=True, check=True)
            continue
        printed = " ".join(invoke(*arguments).stdout.split())
        for line in shown.splitlines():
            assert " ".join(line.split()) in printed, command
    plant = (tmp_path / "plant.json").read_text()
    assert [line in plant for line in page.splitlines() if line.startswith("{")] == [True, True]
