"""The examples in the manual run. Blocks marked `text` need a cluster, a server or a long wait."""

import re
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT, lds_command

from lds.scenario import SETTINGS
from lds.solvers import SOLVERS

PAGES = [ROOT / "README.md", ROOT / "data/SOURCES.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_examples(page, tmp_path):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        else:
            done = lds_command(*arguments, cwd=tmp_path)
            assert (program, done.returncode) == ("lds", 0), done.stderr
    for code in blocks(page, "python"):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@pytest.mark.parametrize(("page", "names"), [("reference.md", SETTINGS), ("solvers.md", SOLVERS)])
def test_every_setting_and_solver_is_described(page, names):
    text = (ROOT / "docs" / page).read_text()
    assert [name for name in names if f"`{name}`" not in text] == []
