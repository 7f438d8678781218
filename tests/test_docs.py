"""Every link leads somewhere, and every command's flags and settings are accepted."""

import argparse
import re
import shlex
from pathlib import Path

import pytest

from seisrepro import command as installed
from seisrepro.papers import PACKAGES, papers, scripts
from shared.cli.parsers import train_parser
from shared.runs import recipes

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]
LINK = re.compile(r"\]\((?!https?:)([^)]+)\)")
COMMAND = re.compile(r"(?:^|`|exec )((?:seisrepro |python -m \w+\.|python \w+/)[^`\n]*)", re.M)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link in LINK.findall(page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("paper", papers())
def test_a_papers_page_has_at_most_1200_words_beside_its_generated_tables(paper):
    text = (ROOT / "docs" / f"{paper}.md").read_text()
    written = re.sub(r"<!-- (?!end).*?<!-- end -->", "", text, flags=re.S)
    assert 300 < len(written.split()) <= 1200


def commands():
    lines = (x for page in PAGES for x in COMMAND.findall(page.read_text().replace("\\\n", "")))
    placeholders = re.compile(r"benchmarks\.|\[|\bPAPER\b")
    return sorted({x.partition("#")[0].strip() for x in lines if not placeholders.search(x)})


def test_the_searches_find_links_and_each_papers_commands():
    assert len(LINK.findall((ROOT / "README.md").read_text())) > 10
    assert len(papers()) == 5
    for paper in papers():
        assert any(paper.partition("_")[0] in line for line in commands())


@pytest.mark.parametrize("line", commands())
def test_commands(line, command, monkeypatch):
    parse, parsed = argparse.ArgumentParser.parse_known_args, []

    def only_parse(parser, *given):
        found, others = parse(parser, *given)
        if line.startswith("seisrepro claims"):  # It hands its other flags to `train`.
            found, others = parse(train_parser(scripts(PACKAGES[found.paper]).table), others)
        assert not others
        parsed.append(found)
        parser.exit()

    monkeypatch.setattr(argparse.ArgumentParser, "parse_known_args", only_parse)
    program, *words = shlex.split(line)
    if program == "seisrepro":
        monkeypatch.setattr("sys.argv", [program, *words])
        try:
            installed.main()
        except SystemExit as stop:
            assert stop.code == 0
    else:
        script, *words = words[words[0] == "-m" :]
        command(script.removesuffix(".py").replace("/", "."), *words)
    assert parsed or line == "seisrepro" or "--help" in line
    for arguments in (x for x in parsed if getattr(x, "settings", None) and "preset" in x):
        (paper,) = (
            x for name, x in papers().items() if re.search(rf"\b{name.split('_')[0]}", line)
        )
        recipe = paper.recipe(arguments.preset, getattr(arguments, "experiment", None))
        recipes.with_settings(recipe, arguments.settings)
