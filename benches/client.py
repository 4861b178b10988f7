"""A small HTTP client for loopback, light enough to share two cores with the server."""

import asyncio
import re
import time
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

# WIMS refuses robots.
BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


@dataclass
class Reply:
    status: int
    head: str
    body: bytes
    seconds: float

    def header(self, name: str) -> str:
        found = re.search(rf"(?im)^{name}: *([^\r]*)", self.head)
        return found[1] if found else ""

    def field(self, name: str) -> str:
        found = re.search(f'name="{name}" value="([^"]*)"'.encode(), self.body)
        if not found:
            raise ValueError(f"the page has no field {name}, and its status is {self.status}")
        return found[1].decode()


class Client:
    """One browser: one connection, kept open, and a cookie."""

    def __init__(self, url: str, cookie: str = "") -> None:
        address = urlsplit(url)
        if address.hostname != "127.0.0.1":
            raise ValueError(f"{url} is not on 127.0.0.1")
        self.host, self.port, self.path, self.cookie = address.netloc, address.port, address.path, cookie
        self.streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def get(self, **query: str) -> Reply:
        return await self.send(f"{self.path}?{urlencode(query)}")

    async def send(self, target: str, form: dict[str, str] | None = None) -> Reply:
        started, body = time.perf_counter(), urlencode(form or {})
        if self.streams is None or self.streams[0].at_eof():
            self.close()
            self.streams = await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self.streams
        writer.write(
            f"{'GET' if form is None else 'POST'} {target} HTTP/1.1\r\nHost: {self.host}\r\nUser-Agent: {BROWSER}\r\n"
            f"Cookie: {self.cookie}\r\nContent-Type: application/x-www-form-urlencoded\r\n"
            f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        head = (await reader.readuntil(b"\r\n\r\n")).decode("latin-1")
        reply = Reply(int(head.split(" ", 2)[1]), head, b"", 0.0)
        if length := reply.header("content-length"):
            reply.body = await reader.readexactly(int(length))
        else:
            while size := int(await reader.readline(), 16):
                reply.body += (await reader.readexactly(size + 2))[:-2]
            await reader.readline()
        if reply.header("connection") == "close":
            self.close()
        reply.seconds = time.perf_counter() - started
        return reply

    def close(self) -> None:
        if self.streams:
            self.streams[1].close()
        self.streams = None


def percentiles(replies: list[Reply]) -> str:
    times = sorted(1000 * reply.seconds for reply in replies)
    errors = sum(reply.status >= 400 for reply in replies)
    median, late = times[len(times) // 2], times[len(times) * 99 // 100]
    return f"{len(times)} requests, {errors} errors, median {median:.1f} ms, 99th percentile {late:.1f} ms"
