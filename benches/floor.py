"""How many new attempts of an exercise PostgreSQL alone commits a second, one a transaction, over 8 connections."""

import argparse
import asyncio
import subprocess
from pathlib import Path

from client import Client
from installation import Installation, installed

INSERT = """INSERT INTO attempts (school_id, id, secret_hash, module_id, version_id, registered, seed, parameters, state)
            SELECT school_id, gen_random_uuid(), secret_hash, module_id, version_id, registered, seed, parameters, state
            FROM sample"""


async def draw(site: Installation, module: Path, exercise: str) -> None:
    client = Client(f"{site.origin}/s/demo/wims.cgi")
    (await client.get(module=module.name, exo=exercise, cmd="new")).field("session")
    client.close()


def measure(site: Installation, module: Path, exercise: str) -> None:
    site.run("import", str(module), "--school", "demo")
    asyncio.run(draw(site, module, exercise))
    print(*site.sql("CREATE TABLE sample AS TABLE attempts; SELECT pg_column_size(sample) FROM sample"), "bytes a row")
    script = site.write("insert.sql", INSERT)
    options = ["--no-vacuum", "--protocol=prepared", "--client=8", "--time=5", f"--file={script}"]
    print(subprocess.check_output(["pgbench", *options, *site.connection()], text=True).splitlines()[-1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("module", type=Path, help="its folder")
    parser.add_argument("exercise")
    args = parser.parse_args()
    with installed(args.binary) as installation:
        measure(installation, args.module, args.exercise)
