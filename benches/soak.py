"""Imports a corpus, then draws and answers its exercises and opens its modules in turn, noting the server's memory."""

import argparse
import asyncio
import itertools
import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from client import Client
from installation import Installation, installed

CONNECTIONS = 4


def megabytes(site: Installation, measure: str) -> float:
    found = re.search(rf"{measure}:\s*(\d+)", Path(f"/proc/{site.pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def everything(corpus: Path) -> list[dict[str, str]]:
    modules = [{"module": str(index.parent.relative_to(corpus))} for index in corpus.glob("**/INDEX")]
    files = corpus.glob("**/src/*.oef")
    return modules + [{"module": str(file.parent.parent.relative_to(corpus)), "exo": file.stem} for file in files]


async def play(site: Installation, queries: Iterator[dict[str, str]], statuses: Counter[int]) -> None:
    client = Client(f"{site.origin}/s/soak/wims.cgi")
    for query in queries:
        page = await client.get(**query, cmd="new")
        statuses[page.status] += 1
        if b'name="session"' in page.body:
            statuses[(await client.get(session=page.field("session"), cmd="reply", reply1="1")).status] += 1


async def measure(site: Installation, corpus: Path, library: str | None, minutes: int) -> None:
    site.run("school", "create", "soak", "--public")
    started = time.perf_counter()
    site.run("import", str(corpus), "--school", "soak")
    print(f"imported in {time.perf_counter() - started:.1f} s")
    if library:
        site.run("import", library, "--school", "soak", "--library")
    queries, statuses = everything(corpus), Counter[int]()
    print(f"{len(queries)} modules and exercises")
    turns = itertools.cycle(queries)
    players = [asyncio.create_task(play(site, turns, statuses)) for _ in range(CONNECTIONS)]
    for minute in range(1, minutes + 1):
        failed, _ = await asyncio.wait(players, timeout=60, return_when=asyncio.FIRST_COMPLETED)
        for player in failed:
            player.result()
        print(f"minute {minute:2}: {megabytes(site, 'VmRSS'):4.0f} MB, statuses {dict(statuses)}", flush=True)
    print(f"peak: {megabytes(site, 'VmHWM'):.0f} MB")
    for player in players:
        player.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--library", help="WIMS's scripts folder")
    parser.add_argument("--minutes", type=int, default=10)
    args = parser.parse_args()
    with installed(args.binary) as installation:
        asyncio.run(measure(installation, args.corpus, args.library, args.minutes))
