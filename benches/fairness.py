"""One school's response times, alone and while another school keeps asking for something that never ends."""

import argparse
import asyncio
import time

from client import Client, Reply, percentiles
from installation import Installation, installed

NUISANCES = {
    "loop": "!while 1=1\n!endwhile\n",
    "sums": "!while 1=1\n!set x=!values sin(t) for t=1 to 500\n!endwhile\n",
    "output": "!while 1=1\nA page that never ends, until it is too large.\n!endwhile\n",
    "maxima": "!exec maxima primep(2^44497-1);\n",
}
NUISANCE_CONNECTIONS = 16
# Long enough for runs to reach their time limit, and for Maxima to be started again.
SECONDS = 15


async def work(site: Installation) -> list[Reply]:
    client, replies = Client(f"{site.origin}/s/demo/wims.cgi"), []
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        replies.append(await client.get(module="analysis/derivees.fr", cmd="new"))
        await asyncio.sleep(0.01)
    client.close()
    # The first ones start Maxima.
    return replies[20:]


async def annoy(site: Installation, module: str, refusals: list[Reply]) -> None:
    client = Client(f"{site.origin}/s/other/wims.cgi")
    while True:
        reply = await client.get(module=module, cmd="new")
        if reply.status == 503 and reply.header("retry-after"):
            refusals.append(reply)
            await asyncio.sleep(0.1)


async def measure(site: Installation, nuisance: str) -> None:
    site.write(f"modules/{nuisance}/main.phtml", NUISANCES[nuisance])
    site.run("school", "create", "other", "--public")
    site.run("import", str(site.folder / "modules"), "--school", "other")
    print("alone: ", percentiles(await work(site)))
    refusals: list[Reply] = []
    others = [asyncio.create_task(annoy(site, nuisance, refusals)) for _ in range(NUISANCE_CONNECTIONS)]
    print("beside:", percentiles(await work(site)))
    if refusals:
        print("the nuisance's 503s:", percentiles(refusals))
    for other in others:
        other.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("nuisance", choices=NUISANCES)
    args = parser.parse_args()
    with installed(args.binary) as installation:
        asyncio.run(measure(installation, args.nuisance))
