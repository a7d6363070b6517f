"""What only a real process shows, and what holds for every command."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from shelves import cli, plain

from sandhi_index import Library
from sandhi_index.cli import shortcut
from sandhi_index.cli.application import COMMANDS, application, dispatch
from sandhi_index.cli.output import query_results

COMMAND = [sys.executable, "-m", "sandhi_index.cli"]


def test_input_and_output_are_utf8_whatever_the_locale(forest):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "cp1252"}
    arguments = [*COMMAND, "query", "कृष्णः", "--index", forest.location]
    done = subprocess.run(arguments, env=os.environ | locale, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "कृष्णो" in done.stdout.decode("utf-8")


def test_a_query_imports_nothing_heavy(forest):
    arguments = [
        sys.executable,
        "-X",
        "importtime",
        *COMMAND[1:],
        "query",
        "gajaḥ",
        "--index",
        forest.location,
    ]
    imported = set(re.findall(r"\| +(\w+)", subprocess.run(arguments, capture_output=True).stderr.decode()))
    assert "numpy" in imported
    assert not imported & {
        "typer",
        "whoosh",
        "rich",
        "lxml",
        "flask",
        "indic_transliteration",
        "vidyut",
        "multiprocessing",
    }


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["AND", "vane", "--limit", "3", "--limit", "0"],
        *([switch] for switch in shortcut.SWITCHES),
        *(
            [flag, {"index": "here", "output": "csv", "limit": "7"}[name]]
            for flag, name in shortcut.VALUE_OPTIONS.items()
            if name != "from_file"
        ),
    ],
)
def test_the_shortcut_reads_arguments_as_typer_does(arguments, monkeypatch):
    asked = []

    def answer(request, queries, listed):
        asked.append(({**vars(request), "library": request.library.location}, queries, listed))
        return 1

    monkeypatch.setattr(query_results, "run_queries", answer)
    assert (
        shortcut.run_simple_query(["query", "gajaḥ", *arguments])
        == dispatch(["query", "gajaḥ", *arguments])
        == 1
    )
    assert asked[0] == asked[1]


def test_the_shortcut_reads_a_file_of_queries_as_typer_does(forest, tmp_path, capsys):
    (tmp_path / "list").write_text("gajaḥ\n(vane\n", encoding="utf-8")
    arguments = ["query", "--from-file", str(tmp_path / "list"), "-i", forest.location]
    ours, theirs = ((run(arguments), capsys.readouterr()) for run in (shortcut.run_simple_query, dispatch))
    assert ours == theirs
    assert (ours[0], "line 2" in ours[1].err) == (2, True)


@pytest.mark.parametrize(
    "rest", ["-h", "-n", "-n -1", "-n many", "-f xml", "--limit=3", "--sort left", "-- -ca", "--from-file x"]
)
def test_the_shortcut_leaves_all_else_to_typer(rest):
    assert shortcut.run_simple_query(["query", "gajaḥ", *rest.split()]) is None


def test_a_closed_pipe_ends_quietly(tmp_path):
    library = plain(tmp_path, *["gajo vane"] * 3000)
    arguments = [*COMMAND, "query", "gajaḥ", "--format", "jsonl", "--index", library.location]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"gajo" in process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("failure", "status", "said"),
    [
        (KeyboardInterrupt, 130, ""),
        (MemoryError, 2, "memory"),
        (PermissionError, 2, "error:"),
        (KeyError, 2, "fault"),
    ],
)
def test_no_failure_shows_a_traceback_or_passes_for_no_hits(forest, monkeypatch, failure, status, said):
    def search(*_, **__):
        raise failure

    monkeypatch.setattr(Library, "_search", search)
    monkeypatch.delenv("SANDHI_INDEX_DEBUG", raising=False)
    outcome = cli("query", "gajaḥ", on=forest)
    assert (outcome.status, len(outcome.err.splitlines())) == (status, bool(said))
    assert said in outcome.err


def test_without_arguments_it_lists_its_commands():
    outcome = cli()
    assert outcome.status == 0
    assert set(COMMANDS) <= {line.split()[0] for line in outcome.lines if line.strip()}


def test_a_misspelt_command_is_one_line():
    outcome = cli("qurey", "ca")
    assert (outcome.status, len(outcome.err.splitlines())) == (2, 1)


def test_the_manual_names_every_command_and_flag():
    pages = (Path(__file__).parents[2] / "docs").glob("*.md")
    manual = "".join(page.read_text(encoding="utf-8") for page in pages if page.name != "architecture.md")
    commands = typer.main.get_command(application()).commands
    flags = {
        flag for one in commands.values() for param in one.params for flag in param.opts if flag[0] == "-"
    }
    assert [name for name in (*commands, *flags) if not re.search(f"`{name}[ `]", manual)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_no_python_types(command):
    outcome = cli(command, "--help")
    assert (outcome.status, "Usage:" in outcome.out, "str]" in outcome.out or "<str>" in outcome.out) == (
        0,
        True,
        False,
    )


@pytest.mark.parametrize(("word", "status"), [("gajaḥ", 0), ("kūpaḥ", 1), ("work:", 2)])
def test_the_quick_end_keeps_the_status_and_still_tidies_up(forest, word, status):
    script = (
        "import atexit; from sandhi_index.cli import main; run = main.run\n"
        "main.run = lambda arguments: (atexit.register(print, 'tidied'), run(arguments))[1]; main.command()"
    )
    arguments = [sys.executable, "-c", script, "query", word, "--index", forest.location]
    done = subprocess.run(arguments, capture_output=True)
    assert (done.returncode, done.stdout.split()[-1]) == (status, b"tidied")
