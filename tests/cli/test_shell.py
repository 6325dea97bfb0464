"""Suggested commands reach knnprune whole when they are pasted into a real shell."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from knnprune_cli import shell
from tests.support import sphere, write_csv

WORDS = [
    *(
        "g1<=0",
        "a>b",
        "cv!=0",
        "a,b",
        "1,3-5",
        "007,1e3,0x10",
        ",a",
        "a,",
        "-c",
        "--per-set",
        "-a.b",
        "-",
        "=total",
    ),
    *(
        r"runs\a.csv",
        r"C:\my runs\a.csv",
        "./-a.csv",
        "f*",
        "f[1]",
        "it's",
        "status=='ok'",
        "@all",
        "#id",
        "~",
    ),
    *(
        "a&echo",
        "a|echo",
        "a;echo",
        "a^b",
        "(a)",
        "{a}",
        "Größe",
        "yield %",
        "loss (%)",
        "cost ($)<=5",
        "%==3",
    ),
]
HOSTILE = [
    *("%PATH%", "%PATH:", "=y%", "!PATH!", "$env:PATH", "$(echo)", "${PATH}", "$$", '$"', "a`nb"),
    *('"&echo "', '" --in-place "', "\u201d;echo \u201c", "a\necho"),
]
PRINT_ARGUMENTS = "import json, sys; print(json.dumps(sys.argv[1:]))"


def paste_into_cmd(line):
    """Variables are expanded as at the prompt, and with delayed expansion off, as by default."""
    return subprocess.check_output(f'cmd.exe /d /s /c "{line}"', stdin=subprocess.DEVNULL)


def paste_into_powershell(line):
    program = shutil.which("pwsh") or "powershell"
    Path("pasted.ps1").write_text(line, encoding="utf-8-sig")
    return subprocess.check_output(
        [program, "-NoProfile", "-ExecutionPolicy", "Bypass", "-File", "pasted.ps1"]
    )


def paste_into_bash(line):
    return subprocess.check_output(["bash", "-c", line])


@pytest.fixture(params=["cmd", "powershell", "bash"])
def paste(request, monkeypatch):
    """Paste the arguments of Python into a shell, and return what is printed."""
    programs, function = {
        "cmd": (["cmd.exe"] * (os.name == "nt"), paste_into_cmd),
        "powershell": (["pwsh", "powershell"], paste_into_powershell),
        "bash": (["bash"] * (os.name == "posix"), paste_into_bash),
    }[request.param]
    if not any(map(shutil.which, programs)):
        pytest.skip(f"there is no {request.param}")
    if request.param == "powershell" and not paste_into_powershell("echo 1"):
        pytest.skip("Wine's PowerShell is a stub that does nothing")
    monkeypatch.setattr(shell, "ON_WINDOWS", request.param != "bash")
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    return lambda arguments: function(f"{Path(sys.executable).name} {arguments}")


def received(paste, words):
    Path("echo.py").write_text(PRINT_ARGUMENTS, encoding="utf-8")
    return json.loads(paste(f"echo.py {shell.shell_line(words)}"))


def test_words_arrive_as_they_are(paste):
    assert all(map(shell.can_quote, WORDS))
    assert received(paste, WORDS) == WORDS


def test_no_word_expands_or_becomes_a_command(paste):
    arrived = received(paste, HOSTILE)
    for word, argument in zip(HOSTILE, arrived, strict=True):
        if shell.ON_WINDOWS:
            assert re.fullmatch(re.escape(argument).replace(r"\?", "."), word, re.DOTALL)
        else:
            assert argument == word


def test_a_last_backslash_leaves_the_next_word_alone(paste):
    folder, flag = received(paste, ["my runs\\", "-n"])
    assert (folder.rstrip("\\"), flag) == ("my runs", "-n")


@pytest.mark.parametrize("names", ["loss (%),cost & tax", "%PATH%,$HOME"])
def test_the_command_that_inspect_suggests_keeps_the_right_rows(paste, knnprune, names):
    rows = [[*point, row % 2] for row, point in enumerate(sphere(8, 2))]
    write_csv("my runs/a & b.csv", rows, f"{names},cv")
    flags = "-c 1,2 --where 'cv<=0'"
    page = knnprune(f"inspect 'my runs/a & b.csv' {flags}").out
    command = re.search(r"^ +knnprune (prune .*)", page, re.MULTILINE)[1].strip()
    assert "?" not in command
    assert paste(f"-m knnprune_cli {command} --indices -q").split() == [b"0", b"2", b"4", b"6"]
