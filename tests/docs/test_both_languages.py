"""Follows the README and the guide from the top, in English and in Czech."""

import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.station.files.shipped import ROOT
from stavedlo.workplace.editor.templates import templates
from support import command_line

PAIRS = [("README.md", "README.cs.md"), ("docs/guide.md", "docs/guide.cs.md")]
PAGES = [name for pair in PAIRS for name in pair]
# These run until Ctrl-C, need a board or a layout, or take long. Only their arguments are checked.
NOT_RUN = {"demo", "edit", "panel", "prove", "flash", "console", "addresses"}
TOP_BAR = r"\w+ \w+(?: (?:RC|PN) \d:\d\d)?"


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name):
    return re.findall(r"```(\w+)\n(.*?)```", text_of(name), re.S)


def typed(block):
    return re.findall(r"^> (.*)", block, re.M)


def without_words(language, block):
    """What a translation must leave alone."""
    lines = typed(block) if language == "console" else block.splitlines()
    return language, [line.partition("#")[0].rstrip() for line in lines]


@pytest.mark.parametrize(("english", "czech"), PAIRS)
def test_both_languages_have_the_same_examples_headings_and_pictures(english, czech):
    def outline(name):
        prose = re.sub(r"```.*?```", "", text_of(name), flags=re.S)
        pictures = [path.replace(".cs.", ".") for path in re.findall(r"!\[.*?\]\((.*?)\)", prose)]
        return [without_words(*block) for block in blocks(name)], re.findall(r"^#+", prose, re.M), pictures

    assert outline(czech) == outline(english)


@pytest.mark.parametrize("name", PAGES)
def test_the_commands_work_on_the_files_that_the_page_gives(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = 0
    for _, block in blocks(name):
        if file := re.match(r"# (\S+\.\w+)\n", block):
            Path(file[1]).write_text(block, encoding="utf-8")
        for line in re.findall(r"^(?:\S+\\)?stavedlo (.*)", block, re.M):
            verb, *arguments = shlex.split(line, comments=True)
            commands += 1
            if verb in NOT_RUN:
                stavedlo.get_command(click.Context(stavedlo), verb).make_context(verb, arguments)
            else:
                result = CliRunner().invoke(stavedlo, [verb, *arguments])
                assert result.exit_code == 0, (line, result.output)
    assert commands


def passing_loop():
    return next(start["text"] for start in templates(Path("home.toml")) if start["key"] == "passing_loop")


@pytest.mark.parametrize("name", PAIRS[1])
def test_the_guide_shows_the_editors_template(name):
    assert ("toml", "# home.toml\n" + passing_loop()) in blocks(name)


def dialogues(name):
    """For each station that the page opens, all that is typed to it and answered."""
    found, station = {}, None
    for language, block in blocks(name):
        if opened := re.search(r"stavedlo panel (\S+)", block):
            station = opened[1]
        elif language == "console":
            found[station] = found.get(station, "") + block
    return found


@pytest.mark.parametrize("name", PAGES)
def test_the_console_answers_as_the_page_says(name, tmp_path):
    (tmp_path / "home.toml").write_text(passing_loop(), encoding="utf-8")
    bars = set()
    for station, dialogue in dialogues(name).items():
        # A reader takes some seconds over each line.
        lines = ["LANG CS" if ".cs." in name else "LANG EN", *(f"{line}\nwait 3" for line in typed(dialogue))]
        run = command_line.stavedlo("run", station, "--speed", 0, typed="\n".join(lines) + "\n", cwd=tmp_path)
        printed = run.stdout.splitlines()
        bars.update(line for line in printed if re.fullmatch(TOP_BAR, line))
        replies = [line for line in printed if re.match("OK|REFUSED|CONFIRM|ERROR", line)][1:]
        promised = [line for line in dialogue.splitlines() if not line.startswith(">")]
        assert len(replies) == len(promised), replies
        for reply, promise in zip(replies, promised, strict=True):
            assert re.fullmatch(re.escape(promise).replace("…", ".+"), reply), (promise, reply)
    quoted = set(re.findall(r"`(\w+ \w+ RC \d:\d\d)`", text_of(name)))
    assert quoted and quoted <= bars
