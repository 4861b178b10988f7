"""The processor time of an input and of one ten times larger, less start-up. A linear cost gives a ratio near 10."""

import argparse
import io
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from installation import environment, installed
from processor import measure

# A quadratic cost gives 100. Sorting and the processor's caches explain a little over 10.
WORST_RATIO = 25

Maker = Callable[[int], str | bytes]


def lines(pattern: str, count: int) -> str:
    return "".join(pattern.replace("#", str(number)) for number in range(count))


def command(call: str, piece: str, times: int = 40) -> Maker:
    """A WIMS command on one value, several times over, since a value is small."""
    return lambda n: f"!set m_a=1\n!set v={lines(piece, n)}x\n!for i=1 to {times}\n!set r=!{call}\n!next\n"


def function(body: Callable[[int], str]) -> Maker:
    return lambda n: f"extern function main() {{ var i = 0, s = ''; {body(n)} return s; }}"


def zipped(files: dict[str, str]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def tarred(files: dict[str, str]) -> bytes:
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for name, text in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    return buffer.getvalue()


def module(files: int) -> dict[str, str]:
    return {"m.en/main.phtml": "", **{f"m.en/{n % 20}/{n}.txt": f"{n} " * 99 for n in range(files)}}


# Each has a name, a file, the smaller size, and the file's content for a size.
CASES: list[tuple[str, str, int, Maker]] = [
    ("WIMS loop", "main.phtml", 50_000, lambda n: f"!for i=1 to {n}\n!set s=$[$s+$i%7]\n!next"),
    ("WIMS variables", "main.phtml", 10_000, lambda n: f"!for i=1 to {n}\n!set v$i=$i\n!next"),
    ("WIMS page", "main.phtml", 50_000, lambda n: f"!for i=1 to {n}\nline $i\n!next"),
    ("WIMS parser", "main.phtml", 2000, lambda n: lines(":l#\n!if $a<#\n!set a=$[#]\n!endif\n", n)),
    ("WIMS sort", "main.phtml", 2000, command("sort items $v", "#,")),
    ("WIMS unique", "main.phtml", 2000, command("listuniq $v", "#,")),
    ("WIMS columns", "main.phtml", 1000, command("column 2 of $v", "#,a,b;")),
    ("WIMS replace", "main.phtml", 2000, command("replace [0-4] by b in $v", "#,", 5)),
    ("WIMS choices", "main.phtml", 2000, command("embraced randitem $v", "{a,b}")),
    ("WIMS open items", "main.phtml", 5000, command("itemcnt $v", "(,")),
    ("WIMS open rows", "main.phtml", 5000, command("rowcnt $v", "(;")),
    ("evaluator", "main.phtml", 1500, command("eval $v", "#/7+")),
    ("rawmath", "main.phtml", 1000, command("rawmath $v", "2x sin x+", 10)),
    ("texmath", "main.phtml", 2000, command("texmath [$v]", "a,", 10)),
    ("htmlmath", "main.phtml", 400, command("htmlmath $v", "a_( ", 40)),
    ("OEF names", "a.oef", 2000, lambda n: lines("\\text{v#=\\v0 #}\n", n) + "\\statement{}"),
    ("OEF formulas", "a.oef", 1000, lambda n: "\\statement{" + lines("\\(x+#) ", n) + "}"),
    ("OPUS loop", "main.opus", 10_000, lambda n: f"[FOR [VAR i INT 0] [LT $i {n}] [INC i] [ADD $i 1]]"),
    ("OPUS list", "main.opus", 10_000, lambda n: f"[VAR l LIST][FOR [VAR i INT 0] [LT $i {n}] [INC i] [APPEND l $i]]"),
    ("OPUS string", "main.opus", 50_000, lambda n: f"[STRLEN [REPLACE [TOUPPER {'ab' * n}] A cd]]"),
    ("OPUS parser", "main.opus", 4000, lambda n: lines("[CONCAT a [ADD # 1]]\n", n)),
    ("Meta-HTML loop", "main.mhtml", 5000, lambda n: f"<while <lt i {n}>><increment i><get-var i></while>"),
    ("Meta-HTML array", "main.mhtml", 5000, lambda n: f"<while <lt i {n}>><increment i><array-append x a></while>"),
    ("Meta-HTML pattern", "main.mhtml", 10_000, lambda n: f"<subst-in-string {'ab' * n} a+ c>"),
    ("Meta-HTML parser", "main.mhtml", 2000, lambda n: lines("<p><when true><add # 1></when>\n", n)),
    ("WMLScript loop", "main.wmls", 30_000, function(lambda n: f"while (i < {n}) i++;")),
    ("WMLScript string", "main.wmls", 20_000, function(lambda n: f"while (i++ < {n}) {{ s += i; s = s + ' ' + i; }}")),
    ("WMLScript parser", "main.wmls", 3000, function(lambda n: lines("var v# = i + #;\n", n))),
    ("roster", "list.csv", 100, lambda n: "nom;prénom;notes\n" + lines(f"N#;Zoé;{'é ' * 200}\n", n)),
    ("zip", "modules.zip", 500, lambda n: zipped(module(n))),
    ("tar.gz", "modules.tgz", 500, lambda n: tarred(module(n))),
]
COMMANDS = {".oef": ["check", "--seeds", "1"], ".csv": ["roster"]}
ARCHIVES = (".zip", ".tgz")


def report(name: str, start: float, small: float, large: float) -> bool:
    ratio = (large - start) / max(small - start, 1e-4)
    print(f"{name:20}{1000 * (small - start):8.1f} ms{1000 * (large - start):8.1f} ms{ratio:7.1f}", flush=True)
    return ratio <= WORST_RATIO


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ardoise", help="such as target/release/ardoise")
    parser.add_argument("--runs", type=int, default=3, help="keep the quickest of this many")
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases whose name holds this")
    args = parser.parse_args()
    are_linear = []
    with tempfile.TemporaryDirectory() as folder, installed(args.ardoise) as site:
        for name, file, size, make in (case for case in CASES if args.only in case[0]):
            path, times = Path(folder, file), []
            usual = ["import", "--school", "demo"] if path.suffix in ARCHIVES else ["run"]
            call = [args.ardoise, *COMMANDS.get(path.suffix, usual), path]
            for content in map(make, [1, size, 10 * size]):
                path.write_bytes(content.encode() if isinstance(content, str) else content)
                times.append(measure(call, args.runs, environment(site.folder))[0])
            are_linear.append(report(name, *times))
    sys.exit(not all(are_linear))


if __name__ == "__main__":
    main()
