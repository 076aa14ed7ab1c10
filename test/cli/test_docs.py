"""The manual, the completions and the highlighting say what the program does."""
import json
import re
import subprocess

import jsonschema

import transcripts
from support import PROGRAM, ROOT, SCHEMA, Case

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGING = ROOT / "packaging"
COMMANDS = ["check", "compare", "spectrum", "explore", "reduce", "holds", "simulate", "convert"]


class Manual(Case):
    maxDiff = None

    def test_commands_print_what_the_pages_show(self):
        for page in PAGES:
            with self.subTest(page.name):
                self.assertEqual(page.read_text(), transcripts.refreshed(page, PROGRAM))

    def test_a_stale_page_is_noticed(self):
        page = self.folder / self.write("page.md", "```console\n$ seq 3\n...\n3\n$ false\n$ echo $?\n0\n```\n")
        self.assertEqual(transcripts.refreshed(page, PROGRAM), page.read_text().replace("\n0\n", "\n1\n"))

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text())
            for target in re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_every_option_is_documented(self):
        man = subprocess.run(
            [self.tool("groff"), "-man", "-ww", "-Tascii", "-P-cbou", PACKAGING / "causeq.1.in"],
            capture_output=True,
            text=True,
            check=True,
        )
        self.assertEqual(man.stderr, "")
        options = {
            option for command in COMMANDS for option in re.findall("--[a-z-]+", self.causeq(command, "-h").stdout)
        }
        for text in [man.stdout, (ROOT / "docs/commands.md").read_text()]:
            self.assertEqual(set(re.findall("--[a-z][a-z-]+", text)), options | {"--version"})

    def test_the_library_page_shows_the_program_that_is_tested(self):
        self.assertIn((ROOT / "test/package/consumer/main.cpp").read_text(), (ROOT / "docs/library.md").read_text())

    def test_the_schema_is_one(self):
        jsonschema.Draft202012Validator.check_schema(SCHEMA)


class Editing(Case):
    def test_completion(self):
        scripts = {
            "bash": 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _causeq "$1" "${@: -1}" "${@: -2:1}"; '
            'echo "${COMPREPLY[@]}"',
            "zsh": "compadd() { print -- ${(M)${(P)2}:#$PREFIX*} }; _files() {}; "
            'words=("$@"); CURRENT=$#; PREFIX=$words[-1]; source "$0"',
        }
        for shell, script in scripts.items():
            for typed, offered in [
                (["s"], "spectrum simulate"),
                (["check", "--max"], "--max-states --max-memory"),
                (["reduce", "-e", "weak-h"], "weak-hp weak-hhp"),
                (["explore", "--as", "e"], "events"),
                (["check", "--html", ""], ""),
            ]:
                command = [self.tool(shell), "-c", script, PACKAGING / f"completion/causeq.{shell}", PROGRAM, *typed]
                self.assertEqual(subprocess.check_output(command, text=True).strip(), offered, (shell, typed))

    def test_vim_highlights_a_model(self):
        self.write("x.aptc", 'check "act": hide({tau\'}, tau) ~ P by rooted-branching-hp; // proc\nfor(max . a')
        groups = "map({1}, {{_, column -> synIDattr(synID({0}, column, 0), 'name')}})"
        groups = groups.format(1, [1, 8, 14, 20, 27, 34, 40, 64]) + " + " + groups.format(2, [1, 5])
        subprocess.run(
            [
                self.tool("vim"),
                "-esN",
                "-u",
                "NONE",
                "-i",
                "NONE",
                "--cmd",
                f"set rtp+={PACKAGING}/vim | syntax on",
                "-c",
                f"call writefile({groups}, 'groups')",
                "-c",
                "q",
                "x.aptc",
            ],
            cwd=self.folder,
            check=True,
        )
        self.assertEqual(
            self.read("groups").splitlines(),
            ["aptcCheck", "aptcString", "aptcOperator", "", "aptcConstant", "", "aptcRelation", "aptcComment"]
            + ["aptcOperator", ""],
        )

    def test_the_textmate_grammar_knows_the_words_that_vim_does(self):
        patterns = json.loads((PACKAGING / "textmate/aptc.tmLanguage.json").read_text())["patterns"]
        known = re.compile("|".join(pattern["match"] for pattern in patterns if "match" in pattern))
        for line in re.findall(r"syntax keyword aptc(?!Todo)\w+ (.*)", (PACKAGING / "vim/syntax/aptc.vim").read_text()):
            for word in line.split():
                self.assertTrue(known.match(word + " X"), word)
