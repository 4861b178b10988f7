"""One school's response times, alone and while another school keeps asking for something that never ends."""

import argparse
import asyncio

from client import Client, Reply, percentiles
from installation import Installation, installed

NUISANCES = {
    "script": "!while 1=1\n x=!values sin(t) for t=1 to 500\n!endwhile\n",
    "maxima": "!exec maxima primep(2^44497-1);\n",
}
NUISANCE_CONNECTIONS = 16


async def work(site: Installation) -> list[Reply]:
    client, replies = Client(f"{site.origin}/s/demo/wims.cgi"), []
    for _ in range(220):
        replies.append(await client.get(module="analysis/derivees.fr", cmd="new"))
        await asyncio.sleep(0.01)
    client.close()
    # The first ones start Maxima.
    return replies[20:]


async def annoy(site: Installation, module: str) -> None:
    client = Client(f"{site.origin}/s/other/wims.cgi")
    while True:
        await client.get(module=module, cmd="new")


async def measure(site: Installation, nuisance: str) -> None:
    module = site.folder / "modules" / nuisance
    module.mkdir(parents=True)
    (module / "main.phtml").write_text(NUISANCES[nuisance])
    site.run("school", "create", "other", "--public")
    site.run("import", str(module.parent), "--school", "other")
    print("alone: ", percentiles(await work(site)))
    others = [asyncio.create_task(annoy(site, nuisance)) for _ in range(NUISANCE_CONNECTIONS)]
    print("beside:", percentiles(await work(site)))
    for other in others:
        other.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("nuisance", choices=NUISANCES)
    args = parser.parse_args()
    with installed(args.binary) as installation:
        asyncio.run(measure(installation, args.nuisance))
