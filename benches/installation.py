"""A demo installation in a temporary folder."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Installation:
    binary: str
    folder: Path
    origin: str
    student_password: str

    def run(self, *arguments: str) -> None:
        subprocess.run([self.binary, *arguments], env=environment(self.folder), check=True, capture_output=True)

    def sql(self, statements: str) -> list[str]:
        """Runs them in the demo school, and returns the rows of the last."""
        entering = "SELECT FROM schools, set_config('ardoise.school', id::text, true) WHERE slug = 'demo';"
        psql = ["psql", "-qXAt", "-h", str(self.folder / "data/postgres"), "-p", "5432", "-U", "postgres", "ardoise"]
        return subprocess.check_output([*psql, "-c", entering + statements], text=True).split()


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
            yield Installation(binary, Path(folder), origin, password)
        finally:
            server.terminate()
