"""What worked in an earlier release still works.

Each folder of test/releases has the files of a release, with some that it wrote, and what its commands answered:

    files.tar.gz    `git archive` of its models and conformance cases, and stored/
    commands.jsonl  for each command: its exit code, its answers, and the name and type of each JSON field

    test_compatibility.py FOLDER    records the answers anew, with the program that CAUSEQ names
"""
import json
import shlex
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from support import ENVIRONMENT, PROGRAM, ROOT, Case


def fields_of(value, path=""):
    if isinstance(value, dict):
        return {field for key, each in value.items() for field in fields_of(each, f"{path}.{key}")}
    if isinstance(value, list):
        return {field for each in value for field in fields_of(each, path)} or {f"{path}:empty"}
    return {f"{path}:{type(value).__name__}"}


def observe(command, folder):
    result = subprocess.run(
        [PROGRAM, *shlex.split(command)], cwd=folder, env=ENVIRONMENT, input="", capture_output=True, text=True
    )
    report = json.loads(result.stdout) if "--json" in shlex.split(command) else {}
    answers = {key: report[key] for key in ("schema", "holds", "states", "transitions", "finest") if key in report}
    answers["verdicts"] = "".join(check["verdict"][0] for check in report.get("checks", []))
    return {"command": command, "code": result.returncode, "answers": answers, "fields": sorted(fields_of(report))}


def replay(release):
    """Each recorded command, with what it does now."""
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(release / "files.tar.gz") as files:
        files.extractall(scratch)
        recorded = [json.loads(line) for line in (release / "commands.jsonl").read_text().splitlines()]
        return [(then, observe(then["command"], scratch)) for then in recorded]


class Compatibility(Case):
    def test_the_commands_of_each_release_give_its_answers(self):
        pairs = [pair for release in (ROOT / "test/releases").iterdir() for pair in replay(release)]
        self.assertGreater(len(pairs), 30)
        for then, now in pairs:
            with self.subTest(then["command"]):
                self.assertEqual((now["code"], now["answers"]), (then["code"], then["answers"]))
                # Another witness may leave a list empty. Some other command must then show what it holds.
                empty = tuple(field.removesuffix("empty") for field in now["fields"] if field.endswith(":empty"))
                wanted = {field for field in then["fields"] if not field.startswith(empty)}
                self.assertLessEqual(wanted, set(now["fields"]))
        before, after = ({field for answer in answers for field in answer["fields"]} for answers in zip(*pairs))
        self.assertLessEqual(before, after)


if __name__ == "__main__":
    lines = [json.dumps(now) + "\n" for _, now in replay(Path(sys.argv[1]))]
    Path(sys.argv[1], "commands.jsonl").write_text("".join(lines))
