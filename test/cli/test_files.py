"""Files as people save them, and files written whole or not at all."""
import gzip
import os
import resource
import shutil
import stat
import subprocess
import unittest

from support import MAP_REDUCE, PROGRAM, Case, verdicts

MODEL = 'act café, b;\ncheck "déjà vu": café . b ~ café . tau . b;\ncheck "no": café !~ b;\n'
GRAPH = 'des (0, 3, 3)\n(0, "café", 1)\n(1, "OUT !PAIR (1, 2) !OK", 2)\n(2, tau, 0)\n'
NET = """<pnml><net id="n"><place id="p"><initialMarking><text>1</text></initialMarking></place><place id="q"/>
<transition id="a"/><transition id="t"><name><text>b(1)</text></name></transition>
<arc id="1" source="p" target="a"/><arc id="2" source="a" target="q"/><arc id="3" source="q" target="t"/>
</net></pnml>"""
STRANGER = 4321
LARGE = ["explore", MAP_REDUCE + ":Master", "-DM=5"]


def as_saved(text):
    return {
        "mark": text.encode("utf-8-sig"),
        "UTF-16": text.encode("utf-16"),
        "UTF-16, big end first": ("\ufeff" + text).encode("utf-16-be"),
        "Latin-1": text.encode("latin-1"),
        "CRLF": text.replace("\n", "\r\n"),
        "no final newline": text.rstrip(),
        "tabs": text.replace(', "', ',\t"').replace(": ", ":\t"),
        "no-break spaces": text.replace(', "', ',\u00a0"').replace(": ", ":\u00a0"),
    }


class Reading(Case):
    def test_models(self):
        curly = MODEL.replace('check "', "check “").replace('":', "”:")
        for name, content in {**as_saved(MODEL), "curly quotes": curly}.items():
            with self.subTest(name):
                report = self.report("check", self.write("x.aptc", content))
                self.assertEqual(verdicts(report), ["equivalent", "different"])
                self.assertEqual((report["checks"][0]["name"], report["checks"][1]["line"]), ("déjà vu", 3))

    def test_graphs(self):
        clean = self.causeq("explore", self.write("x.aut", GRAPH), "-o", "-").stdout
        self.assertIn('"OUT !PAIR (1, 2) !OK"', clean)
        for name, content in {**as_saved(GRAPH), "gzip": gzip.compress(GRAPH.encode())}.items():
            with self.subTest(name):
                path = self.write("X.AUT.GZ" if name == "gzip" else "x.aut", content)
                self.assertEqual(self.causeq("explore", path, "-o", "-").stdout, clean)
                self.assertEqual(self.causeq("explore", "-", "-o", "-", stdin=content).stdout, clean)

    def test_a_header_that_disagrees_is_refused_unless_ignored(self):
        self.write("x.aut", GRAPH.replace("(0, 3, 3)", "(0, 4, 3)"))
        self.assertIn("--ignore-header", self.refusal("explore", "x.aut"))
        self.assertEqual(self.report("explore", "x.aut", "--ignore-header")["transitions"], 3)

    def test_nets_under_any_name(self):
        for name in ["x.pnml", "x.xml"]:
            result = self.causeq(
                "compare", self.write(name, NET), self.write("x.aptc", "act a;") + ":a . delta", "--hide", "b"
            )
            self.assertEqual(result.stderr, "")

    def test_a_model_from_a_pipe(self):
        self.causeq("check", "-", stdin=MODEL)
        self.causeq("compare", "/dev/stdin:b", "/dev/stdin:b + b", stdin=MODEL)


class Writing(Case):
    def test_a_failed_command_leaves_the_old_file_and_nothing_else(self):
        self.write("x.aut", "old")
        before = self.files()
        self.causeq(*LARGE, "-o", "x.aut", "--max-states", "10", code=3)
        full = self.refusal(
            *LARGE, "-o", "x.aut", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))
        )
        self.assertIn("x.aut: error: cannot write the file: File too large", full)
        self.assertEqual((self.read("x.aut"), self.files()), ("old", before))

    def test_a_full_disk_is_a_clean_error(self):
        self.assertIn("No space left", self.refusal(*LARGE, "-o", "/dev/full"))
        report = self.report("check", MAP_REDUCE, "--junit", "/dev/full", code=2)
        self.assertIn("No space left", report["errors"][0]["message"])
        with open("/dev/full", "w") as full:
            self.assertIn("cannot write to standard output", self.refusal("check", MAP_REDUCE, stdout=full))

    def test_a_closed_pipe_is_a_clean_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.assertIn("Broken pipe", self.refusal(*LARGE, "-o", "-", stdout=writer))
        os.close(writer)

    def test_a_bad_path_shows_before_the_work(self):
        self.assertIn("No such file", self.refusal("check", MAP_REDUCE, "--html", "missing/x.html"))
        self.assertIn("Is a directory", self.refusal("explore", "m.aptc:a", "-o", "."))

    def test_a_link_stays_a_link_and_a_file_keeps_its_mode(self):
        (self.folder / "link.aut").symlink_to("target.aut")
        self.causeq("explore", "m.aptc:a", "-o", "link.aut")
        (self.folder / "target.aut").chmod(0o640)
        self.causeq("explore", "m.aptc:b", "-o", "link.aut")
        self.assertTrue((self.folder / "link.aut").is_symlink())
        self.assertIn('"b"', self.read("target.aut"))
        self.assertEqual(stat.S_IMODE((self.folder / "target.aut").stat().st_mode), 0o640)

    def test_a_file_keeps_its_other_names(self):
        os.link(self.folder / self.write("x.aut", "old"), self.folder / "twin.aut")
        self.causeq(*LARGE, "-o", "x.aut", "--max-states", "10", code=3)
        self.assertEqual(self.read("twin.aut"), "old")
        before = self.files()
        for command in [LARGE, ["explore", "m.aptc:a"]]:
            self.causeq(*command, "-o", "x.aut")
            self.assertEqual(self.read("twin.aut"), self.causeq(*command, "-o", "-").stdout)
        self.assertEqual(self.files(), before)

    def test_a_file_keeps_its_extended_attributes(self):
        try:
            os.setxattr(self.folder / self.write("x.aut", "old"), "user.origin", b"mine")
        except OSError:
            self.skipTest("the file system has none")
        self.causeq("explore", "m.aptc:a", "-o", "x.aut")
        self.assertEqual(os.getxattr(self.folder / "x.aut", "user.origin"), b"mine")

    def as_ordinary_user(self, *arguments, **options):
        """Permissions do not bind root. Another user may be unable to reach the program, and gets a copy."""
        self.folder.chmod(0o755)
        user = {"user": STRANGER, "group": STRANGER} if os.geteuid() == 0 else {}
        program = shutil.copy(PROGRAM, self.folder)
        subprocess.run([program, *arguments], cwd=self.folder, check=True, capture_output=True, **user, **options)

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_a_file_keeps_its_owner(self):
        (self.folder / "common").mkdir()
        (self.folder / "common").chmod(0o777)
        path = self.folder / self.write("common/x.aut", "old")
        path.chmod(0o666)
        os.chown(path, 1234, 5678)
        for run, action in [(self.causeq, "a"), (self.as_ordinary_user, "b")]:
            run("explore", f"m.aptc:{action}", "-o", path)
            self.assertIn(f'"{action}"', path.read_text())
            self.assertEqual((path.stat().st_uid, path.stat().st_gid), (1234, 5678))

    def test_a_writable_file_in_a_read_only_folder(self):
        (self.folder / "fixed").mkdir()
        path = self.folder / self.write("fixed/x.aut", "old" * 100)
        path.chmod(0o666)
        path.parent.chmod(0o555)
        for term, environment in [("m.aptc:a", {}), ("m.aptc:b", {"TMPDIR": str(path.parent)})]:
            self.as_ordinary_user("explore", term, "-o", path, env=environment)
            self.assertEqual(path.read_text(), self.causeq("explore", term, "-o", "-").stdout)

    def test_pipes_and_open_descriptors_are_written_in_place(self):
        os.mkfifo(self.folder / "fifo")
        process = self.start("explore", "m.aptc:a", "-o", "fifo")
        graph = self.read("fifo")
        self.finish(process, 0)
        with open(self.folder / self.write("log", "first\n"), "a") as log:
            self.causeq("explore", "m.aptc:a", "-o", "/dev/stdout", stdout=log)
        self.assertEqual(self.read("log"), "first\n" + graph)
