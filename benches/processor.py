"""The processor time of a command, which depends less on the machine's load than its duration does."""

import resource
import subprocess
from collections.abc import Sequence
from pathlib import Path


def spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Sequence[str | Path], runs: int, env: dict[str, str] | None = None) -> tuple[float, str]:
    """The seconds of the quickest run, and what the command printed."""
    times = []
    for _ in range(runs):
        before = spent()
        done = subprocess.run(command, capture_output=True, text=True, env=env, check=False)
        times.append(spent() - before)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, command))}: {(done.stderr or done.stdout)[:500]}")
    return min(times), done.stdout
