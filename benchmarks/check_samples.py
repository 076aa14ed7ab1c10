#!/usr/bin/env python3
"""Checks the figures of files that other tools wrote. Usage: check_samples.py PROGRAM FOLDER

The files belong to others and are not part of this project. FOLDER has a README.md with a table, whose rows start with
a file's path in backticks and go on with what is expected of it; `expectations` has the phrases that are understood."""
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

SIZE = r"([\d,]+) / ([\d,]+)"


def outcome(program: str, arguments: list[str]) -> str:
    """What the program says, in a few words."""
    done = subprocess.run([program, *arguments, "--json"], capture_output=True, text=True, timeout=600)
    report = json.loads(done.stdout or "{}")
    if done.returncode == 2:
        return f"refused: {report['errors'][0]['message']}"
    if done.returncode != 0:
        return f"exit code {done.returncode}: {done.stdout}{done.stderr}"
    if "checks" in report:
        return str(report["checks"][0]["verdict"])
    return f"{report['states']} / {report['transitions']}"


def expectations(file: Path, text: str) -> Iterator[tuple[list[str], str]]:
    """Arguments for the program, and a pattern for its whole `outcome`."""
    def size(match: re.Match[str]) -> str:
        return f"{match[1]} / {match[2]}".replace(",", "")

    explore = ["explore", str(file)]
    if match := re.search(rf"strong (?:and branching )?{SIZE}", text):
        yield ["reduce", str(file), "-e", "interleaving"], size(match)
    if match := re.search(rf"branching {SIZE}", text):
        yield ["reduce", str(file), "-e", "branching-interleaving"], size(match)
    if match := re.fullmatch(SIZE, text):
        yield explore, size(match)
    if match := re.search(r"strongly bisimilar to `(.*?)`", text):
        yield ["compare", str(file), str(file.with_name(match[1])), "-e", "interleaving"], "equivalent"
    if match := re.search(r"`--ignore-header` (\d+) states and (\d+) transitions", text):
        yield explore, "refused: .*header.*"
        yield [*explore, "--ignore-header"], size(match)
    if match := re.match(r"refused: (\w+)", text):
        yield explore, f"refused: .*{match[1]}.*"
    if text.startswith("loads"):
        yield explore, SIZE


def main(program: str, folder: Path) -> int:
    rows = re.findall(r"^\| `(.*?)` \| (.*?) \|", (folder / "README.md").read_text(), re.MULTILINE)
    faults = [] if rows else ["the README has no table"]
    for name, text in rows:
        cases = list(expectations(folder / name, text))
        if not cases:
            faults.append(f"{name}: nothing in `{text}` is understood")
        for arguments, pattern in cases:
            if not re.fullmatch(pattern, actual := outcome(program, arguments)):
                faults.append(f"{' '.join(arguments)}: expected {pattern}, but got {actual}")
    print("\n".join(faults) or f"all {len(rows)} samples are as expected")
    return 1 if faults else 0


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
