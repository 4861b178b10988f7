"""A demo installation in a temporary folder."""

import hashlib
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class Session:
    """What a browser sends for the session whose secret is the MD5 of a login."""

    def __init__(self, login: str) -> None:
        secret = hashlib.md5(login.encode())
        self.cookie = f"ardoise_session={secret.hexdigest()}"
        self.csrf = hashlib.sha256(b"csrf" + secret.digest()).hexdigest()


@dataclass
class Installation:
    binary: str
    folder: Path
    pid: int
    origin: str
    student_password: str

    def run(self, *arguments: str) -> None:
        subprocess.run([self.binary, *arguments], env=environment(self.folder), check=True, capture_output=True)

    def write(self, path: str, text: str) -> Path:
        file = self.folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        return file

    def connection(self) -> list[str]:
        """The arguments that lead PostgreSQL's programs to the database, as its superuser."""
        return ["-h", str(self.folder / "data/postgres"), "-p", "5432", "-U", "postgres", "ardoise"]

    def psql(self, statements: str) -> list[str]:
        return subprocess.check_output(["psql", "-qXAt", *self.connection(), "-c", statements], text=True).split()

    def sql(self, statements: str) -> list[str]:
        """Runs them in one transaction, where new rows belong to the demo school, and returns what they print."""
        entering = "SELECT FROM schools, set_config('ardoise.school', id::text, true) WHERE slug = 'demo';"
        return self.psql(entering + statements)


def environment(folder: Path) -> dict[str, str]:
    return {**os.environ, "ARDOISE_DATA": str(folder / "data"), "DATABASE_URL": "", "ARDOISE_LOG": "off"}


@contextmanager
def installed(binary: str) -> Iterator[Installation]:
    serve = [binary, "serve", "--demo", "--listen", "127.0.0.1:0"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(serve, env=environment(Path(folder)), stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            lines = (line.split() for line in server.stdout or [])
            origin = next(words[-1] for words in lines if "listening" in words)
            password = next(words[1] for words in lines if words[:1] == ["student"])
            yield Installation(binary, Path(folder), server.pid, origin, password)
        finally:
            server.terminate()
