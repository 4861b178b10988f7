"""The processor time that each interpreter takes over the same scripts, less its start-up. Both must print the same."""

import argparse
import statistics
import tempfile
from pathlib import Path

from processor import measure

LISTS = """
list=!values (37*x)%101 for x=1 to 100
matrix=!makelist x,x*x,v;x+1,2,w for x=1 to 10
text=!items2words $list
"""


def repeated(times: int, body: str, before: str = "") -> str:
    return f"{before}\nresult=0\n!for i=1 to {times}\n{body}\n!next i\n"


SCRIPTS = {
    "loops": {
        "counting": repeated(300_000, "!increase result"),
        "sum": repeated(200_000, "result=$[($result+$i)%9973]"),
        "tests": repeated(100_000, "!if $i>500 and $i!=777\nresult=a$i\n!else\nresult=b\n!endif"),
        "nested": repeated(400, "!for j=1 to 400\nresult=$i,$j\n!next j"),
        "while": "result=0\n!while $result<150000\nresult=$[$result+1]\n!endwhile",
        "items": repeated(2000, "!for item in $list\nresult=$item\n!next item", LISTS),
    },
    "lists": {
        "item": repeated(50_000, "result=!item $i%100+1 of $list", LISTS),
        "index": repeated(50_000, "result=$(list[$i%100+1])", LISTS),
        "cell": repeated(30_000, "result=$(matrix[$i%10+1;2])", LISTS),
        "count": repeated(30_000, "result=!itemcnt $list", LISTS),
        "append": repeated(500, "result=\n!for j=1 to 200\nresult=!append item $j to $result\n!next j"),
        "position": repeated(10_000, "result=!positionof item 37 in $list", LISTS),
        "sort": repeated(3000, "result=!sort numeric items $list", LISTS),
        "unique": repeated(1500, "result=!listuniq $list,$list", LISTS),
        "replace": repeated(20_000, "result=!replace internal 1 by one in $list", LISTS),
        "words": repeated(20_000, "result=!words2items $text", LISTS),
    },
    "evaluator": {
        "integers": repeated(100_000, "result=$[(3*$i^2-7*$i+11)%1000+gcd($i,360)]"),
        "functions": repeated(60_000, "result=$[sin($i/7)^2+sqrt($i)*exp(-1/$i)+log($i+1)]"),
        "decimals": repeated(100_000, "result=$[$result/3+1.25*$i]"),
        "comparisons": repeated(60_000, "!ifval $i/3=rint($i/3)\nresult=$i\n!endif"),
        "values": repeated(300, "result=!values x^2/7+cos(x) for x=1 to 500"),
        "series": repeated(300, "result=!sum 1/(x^2+$i) for x=1 to 2000"),
    },
}


def run(ardoise: Path, wims: Path, script: str, runs: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # An installed WIMS runs as its own user.
        folder.chmod(0o755)
        (folder / "work").write_text(script + "\n")
        (folder / "main.phtml").write_text("!readproc work\n$result\n")
        ours, printed = measure([ardoise, "run", folder / "main.phtml"], runs)
        theirs, expected = measure([wims, "test", folder, "work", "result"], runs)
    if printed.strip() != expected.strip() or not expected.strip():
        raise SystemExit(f"{script}\nArdoise prints {printed[:200]!r}, and WIMS {expected[:200]!r}")
    return ours, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ardoise", type=Path, help="such as target/release/ardoise")
    parser.add_argument("wims", type=Path, help="WIMS's own binary, public_html/wims")
    parser.add_argument("--runs", type=int, default=3, help="keep the quickest of this many")
    args = parser.parse_args()
    our_start, their_start = run(args.ardoise, args.wims, "result=1", args.runs)
    print(f"{'':24}{'Ardoise':>10}{'WIMS':>10}   ratio")
    for family, scripts in SCRIPTS.items():
        ratios = []
        for name, script in scripts.items():
            ours, theirs = run(args.ardoise, args.wims, script, args.runs)
            ours, theirs = ours - our_start, theirs - their_start
            ratios.append(theirs / ours)
            print(f"{family:12}{name:12}{1000 * ours:7.1f} ms{1000 * theirs:7.1f} ms{ratios[-1]:8.1f}")
        print(f"{family}: geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}\n")


if __name__ == "__main__":
    main()
