"""Answers marked a second by each server, over 8 connections. Each answer is the first of its attempt, and is wrong."""

import argparse
import asyncio
import time

from client import Client

CONNECTIONS = 8


async def rate(url: str, module: str, exercise: str, answers: int) -> float:
    async def draw(client: Client) -> list[str]:
        share = range(answers // CONNECTIONS)
        return [(await client.get(module=module, exo=exercise, cmd="new", qnum="1")).field("session") for _ in share]

    async def answer(client: Client, sessions: list[str]) -> None:
        for session in sessions:
            reply = await client.get(session=session, module=module, cmd="reply", reply1="12345")
            if reply.status != 200 or b"12345" not in reply.body or b'name="reply1"' in reply.body:
                raise ValueError(f"{url} did not mark the answer")

    clients = [Client(url) for _ in range(CONNECTIONS)]
    drawn = await asyncio.gather(*map(draw, clients))
    for client in clients:
        client.close()
    started = time.perf_counter()
    await asyncio.gather(*map(answer, clients, drawn))
    return sum(map(len, drawn)) / (time.perf_counter() - started)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ardoise", help="such as http://127.0.0.1:8080/s/demo/wims.cgi")
    parser.add_argument("wims", help="such as http://127.0.0.1:8081/wims/wims.cgi")
    parser.add_argument("module")
    parser.add_argument("exercise", help="one that has a single answer field")
    args = parser.parse_args()
    ours = asyncio.run(rate(args.ardoise, args.module, args.exercise, 2000))
    theirs = asyncio.run(rate(args.wims, args.module, args.exercise, 80))
    print(f"Ardoise {ours:.0f}/s, WIMS {theirs:.1f}/s: {ours / theirs:.1f} times")
