"""The time that each server takes to draw each OEF exercise of a folder that both hold: the faster of two draws."""

import argparse
import asyncio
import statistics
from pathlib import Path

from client import Client


async def milliseconds(url: str, module: str, exercise: str) -> float | None:
    """None if the server shows no question."""
    client = Client(url)
    replies = [await client.get(module=module, exo=exercise, cmd="new") for _ in range(2)]
    client.close()
    is_drawn = all(b'name="replyform"' in reply.body for reply in replies)
    return 1000 * min(reply.seconds for reply in replies) if is_drawn else None


async def measure(ardoise: str, wims: str, folder: Path, files: list[Path]) -> None:
    rows = []
    for file in files:
        module = str(file.parent.parent.relative_to(folder))
        ours, theirs = [await milliseconds(url, module, file.stem) for url in (ardoise, wims)]
        if ours and theirs:
            rows.append((theirs / ours, ours, theirs, f"{module} {file.stem}"))
    ratios, our_times, their_times, _ = zip(*rows)
    print(f"{len(rows)} of {len(files)} drawn by both; Ardoise is slower on {sum(ratio < 1 for ratio in ratios)}")
    medians = map(statistics.median, (our_times, their_times, ratios))
    print("medians: Ardoise {:.2f} ms, WIMS {:.1f} ms, ratio {:.1f}".format(*medians))
    for row in sorted(rows)[:10]:
        print("{:6.1f} times {:7.1f} ms {:7.1f} ms  {}".format(*row))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ardoise", help="such as http://127.0.0.1:8080/s/demo/wims.cgi")
    parser.add_argument("wims", help="such as http://127.0.0.1:8081/wims/wims.cgi")
    parser.add_argument("folder", type=Path, help="the folder that was imported")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one exercise in N")
    parser.add_argument("--only", type=Path, metavar="LIST", help="a file with the path of an exercise on each line")
    args = parser.parse_args()
    listed = [args.folder / line for line in args.only.read_text().splitlines()] if args.only else None
    exercises = listed or sorted(args.folder.glob("**/src/*.oef"))
    asyncio.run(measure(args.ardoise, args.wims, args.folder, exercises[:: args.every]))
