"""Fills fuzz/corpus/ from the examples, the tests' cases, and any folders of modules that are named."""

import argparse
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LARGEST = 3000
TARGETS = {".phtml": "wims", ".oef": "oef", ".opus": "opus", ".mhtml": "metahtml", ".wmls": "wmlscript"}
ROSTER = "Identifiant;Prénom;NOM;mail\r\n007;Zoé;Lefèvre;zoe@example.org\r\n;Émile;\"Du Bois\";\r\n"
WORKBOOK = {
    "_rels/.rels": '<Relationships><Relationship Id="a" Target="xl/workbook.xml" Type='
    '"http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
    "xl/workbook.xml": '<workbook><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Target="worksheets/a.xml" Type='
    '"http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>',
    "xl/sharedStrings.xml": '<sst uniqueCount="2"><si><t>nom</t></si><si><r><t>login</t></r></si></sst>',
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>'
    '<cellXfs><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "xl/worksheets/a.xml": '<worksheet><dimension ref="A1:B2"/><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c>'
    '<c t="s"><v>1</v></c></row><row><c t="inlineStr"><is><t>Roy</t></is></c><c r="B2" s="1"><v>7</v></c></row>'
    "</sheetData></worksheet>",
}


def scripts(folders: list[Path]) -> Iterator[tuple[str, bytes]]:
    for cases in (ROOT / "tests/conformance").glob("*.jsonl"):
        for case in map(json.loads, cases.read_text().splitlines()):
            yield TARGETS[Path(case["entry"]).suffix], case["files"][case["entry"]].encode()
    for file in (file for folder in folders for file in folder.rglob("*") if file.suffix in TARGETS):
        yield TARGETS[file.suffix], file.read_bytes()
    for kind, good, given, _ in rows("marks.txt"):
        name, _, options = kind.partition(" ")
        yield "oef", f"\\statement{{}}\\answer{{}}{{{good}}}{{type={name}}}{{option={options}}}\0{given}".encode()
    for definitions, _ in rows("values.txt"):
        yield "oef", f"{definitions}\\statement{{\\v}}".encode()


def rows(name: str) -> Iterator[list[str]]:
    lines = (ROOT / "tests/oef" / name).read_text().splitlines()
    table = [line.replace("↵", "\n").split(" | ") for line in lines if line]
    return (row for row in table[1:] if len(row) == len(table[0]))


def archives() -> Iterator[tuple[str, bytes]]:
    """In the notation of src/inputs.rs."""
    yield "roster", b"\0".join([b"z", *(f"{name}={text}".encode() for name, text in WORKBOOK.items())])
    yield from (("roster", ROSTER.encode(encoding)) for encoding in ["utf-8-sig", "utf-16", "cp1252", "cp850"])
    yield "roster", "sep=,\nÉlève,login\n\"Roy, Léa\",'01\nMARTIN Paul,\n".encode()
    saved = ROOT / "tests/lms/class"
    files = (file for file in sorted(saved.rglob("*")) if file.is_file() and "score" not in file.parts)
    backup = [f"class/{file.relative_to(saved)}=".encode() + file.read_bytes() for file in files]
    for kind in [b"z", b"t", b"g"]:
        yield "backup", b"\0".join([kind, b"serial=12", b"class/link>OUTSIDE/serial", *backup])
        yield "archive", kind + b"\0m/INDEX=title=A\0m/src\0m/a>../m/INDEX\0m/b|m/INDEX\0m/c>OUTSIDE\0m/d>."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    seeds = [*scripts([ROOT / "examples", *parser.parse_args().folders]), *archives()]
    formula = re.compile(rb"(?:\$\[|\\\(|math )(.{3,200}?)[\]\n]")
    seeds += [("evaluator", found) for _, seed in seeds for found in formula.findall(seed)[:1]]
    for target, seed in seeds:
        if len(seed) <= LARGEST:
            folder = ROOT / "fuzz/corpus" / target
            folder.mkdir(parents=True, exist_ok=True)
            (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


if __name__ == "__main__":
    main()
