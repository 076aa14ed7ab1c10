"""Runs the commands that a page of the manual shows.

They run in a scratch folder that holds a copy of models/, with the program on PATH. A block opened by
```aptc title="FILE" writes that file. In a ```console block, each line after `$ ` is a command for bash, and the lines
below it are its output; there `...` stands for any lines, and times are ignored.

    transcripts.py --update PROGRAM PAGE...    puts the real output into the pages, wherever theirs does not match
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r'^```(?:console|\w+ title="(.+)")\n((?:.*\n)*?)```$', re.M)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def without_times(text):
    return re.sub(r"(, |  +)\d+\.\d s$", "", text, flags=re.M)


def matches(shown, actual):
    lines = without_times(shown).splitlines()
    pattern = "".join("(?:.*\n)*" if line.strip() == "..." else re.escape(line) + "\n" for line in lines)
    return re.fullmatch(pattern, without_times(actual)) is not None


def refreshed(page, program):
    """The text of the page, with the real output wherever it shows another."""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "models", Path(scratch, "models"))
        environment = {**os.environ, "PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}", "GITHUB_ACTIONS": ""}
        environment["GITHUB_STEP_SUMMARY"] = ""
        status = 0

        def run(command):
            nonlocal status
            result = subprocess.run(
                ["bash", "-c", f"(exit {status}); {command[1]}"],
                cwd=scratch,
                env=environment,
                text=True,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                timeout=600,
            )
            status = result.returncode
            return (
                command[0] if matches(command[2], result.stdout) else f"$ {command[1]}\n{without_times(result.stdout)}"
            )

        def enact(block):
            if block[1] is None:
                return f"```console\n{COMMAND.sub(run, block[2])}```"
            Path(scratch, block[1]).write_text(block[2])
            return block[0]

        return BLOCK.sub(enact, page.read_text())


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] != "--update":
        sys.exit(__doc__)
    for path in map(Path, sys.argv[3:]):
        path.write_text(refreshed(path, Path(sys.argv[2]).resolve()))
