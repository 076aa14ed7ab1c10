"""Runs the program, as a user would, in a scratch folder. CAUSEQ names the program."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("CAUSEQ", ROOT / "build/release/bin/causeq")).resolve()
SANITIZED = any(mark in PROGRAM.read_bytes() for mark in (b"__asan_init", b"__tsan_init"))
UNSET = ("GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "NO_COLOR")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in UNSET}
ENVIRONMENT["TERM"] = "xterm"
MAP_REDUCE = str(ROOT / "models/map_reduce.aptc")
SERVICE = MAP_REDUCE + ":show({request, response}, Master)"

LETTERS = "act a, b, c, d;\n"

# The client pays with the wrong message, so the shop never ships.
SHOP = """\
const N = 2;
act order, pack(1..N), ship;
message Order, Payment12, Payment21;
var sold: Bool = false;
actor Shop = Shop ? Order . par(i: 1..N, pack(i)) . Shop ? Payment21 . ship{sold := true};
proc Client = order . create(Shop) . Shop ! Order . Shop ! Payment12;
check "ships": show({order, ship}, Client) ~ order . ship;
"""


def closed(schema):
    """The schema, refusing fields that it does not describe."""
    if isinstance(schema, dict):
        schema = {key: closed(value) for key, value in schema.items()}
        if schema.get("type") == "object":
            schema["additionalProperties"] = False
    return schema


SCHEMA = closed(json.loads((ROOT / "packaging/report.schema.json").read_text()))
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


def parse_report(text):
    report = json.loads(text)
    VALIDATOR.validate(report)
    assert '"outcome": "rejected"' not in json.dumps(report), text
    return report


def verdicts(report):
    return [check["verdict"] for check in report["checks"]]


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.write("m.aptc", LETTERS)
        self.write("shop.aptc", SHOP)

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def tool(self, name):
        """A tool that only tests need. Continuous integration insists on it; elsewhere the test is skipped."""
        path = shutil.which(name)
        if path is None and "CAUSEQ_REQUIRE_TOOLS" not in os.environ:
            self.skipTest(f"{name} is not installed")
        self.assertIsNotNone(path, name)
        return path

    def start(self, *arguments, env=None, **options):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            [PROGRAM, *arguments], cwd=self.folder, env={**ENVIRONMENT, **(env or {})}, **{**streams, **options}
        )
        self.addCleanup(process.kill)
        return process

    def finish(self, process, code, stdin=b""):
        out, err = process.communicate(stdin.encode() if isinstance(stdin, str) else stdin, timeout=600)
        out, err = (out or b"").decode(), (err or b"").decode()
        self.assertNotRegex(err, "Sanitizer|runtime error:")
        self.assertEqual(process.returncode, code, f"{process.args}\n{out[-3000:]}\n{err[-3000:]}")
        return subprocess.CompletedProcess(process.args, code, out, err)

    def causeq(self, *arguments, code=0, stdin=b"", **options):
        return self.finish(self.start(*arguments, **options), code, stdin)

    def report(self, *arguments, **options):
        """The JSON report, which must conform to the schema."""
        return parse_report(self.causeq(*arguments, "--json", **options).stdout)

    def refusal(self, *arguments, **options):
        """What the program says of bad input."""
        result = self.causeq(*arguments, code=2, **options)
        self.assertEqual(result.stdout, "")
        return result.stderr
