"""Request times of two sites, in turn. One has 100,000 attempts in 10 schools, the other 1,000,000 in 100 or in 10."""

import argparse
import asyncio
import os
import statistics
from collections import defaultdict

from client import Client, Reply
from installation import Installation, Session, installed

EXERCISE = r"\title{Sum} \integer{a=randint(1..99)} \statement{\a + 1} \answer{Sum}{\a+1}{type=numeric}"
ROUNDS = 200
SCHOOL, CLASS = "/s/s0", "s0-1"

# A class has a teacher, 25 students, 10 sheets of 5 exercises, and 2,500 attempts as wide as real ones.
ADD_CLASSES = """
    SET LOCAL session_replication_role = replica;
    CREATE TEMPORARY TABLE added (school_id bigint, class_id bigint, name text);
    WITH made AS (
        INSERT INTO classes (school_id, name)
        SELECT id, slug || '-' || n FROM schools, generate_series(1, {classes}) AS n
        WHERE slug ~ '^s[0-9]' RETURNING school_id, id, name
    ) INSERT INTO added TABLE made;
    WITH people AS (
        INSERT INTO accounts (school_id, login, first_name, last_name, role, password_hash)
        SELECT school_id, name || '.' || n, '', n, CASE n WHEN 0 THEN 'teacher' ELSE 'student' END::account_role, ''
        FROM added, generate_series(0, 25) AS n RETURNING school_id, id, login, role
    ), signed_in AS (
        INSERT INTO sessions SELECT school_id, sha256(decode(md5(login), 'hex')), id, 'infinity' FROM people
    ) INSERT INTO members (school_id, class_id, account_id, teaches)
      SELECT added.school_id, class_id, id, role = 'teacher' FROM people JOIN added ON name = split_part(login, '.', 1);
    WITH made AS (
        INSERT INTO sheets (school_id, class_id, title, status)
        SELECT school_id, class_id, n, 'active' FROM added, generate_series(1, 10) AS n RETURNING school_id, id
    ) INSERT INTO exercises (school_id, sheet_id, module_id, title, parameters, required, weight)
      SELECT school_id, made.id, modules.id, n, 'exo=sum&qnum=1', 20, 1
      FROM made JOIN modules USING (school_id), generate_series(1, 5) AS n;
    INSERT INTO attempts (school_id, id, secret_hash, module_id, version_id, account_id, exercise_id, registered, seed,
                          parameters, state, score, counted_at)
    SELECT added.school_id, gen_random_uuid(), '', module_id, 0, account_id, exercises.id, true, 0,
           '[]', repeat('x', 1000)::bytea, round(10 * random()), now() - random() * interval '100 days'
    FROM added JOIN members USING (class_id) JOIN sheets USING (class_id) JOIN exercises ON sheet_id = sheets.id,
         generate_series(1, 2)
    WHERE NOT teaches ORDER BY random()
"""


class Sample:
    """A site, and the replies to the people of one of its classes."""

    def __init__(self, site: Installation, schools: int, classes: int) -> None:
        site.write("modules/sum.en/INDEX", "title=Sums\nlanguage=en\n")
        site.write("modules/sum.en/src/sum.oef", EXERCISE)
        for number in range(schools):
            site.run("school", "create", f"s{number}")
            site.run("import", str(site.folder / "modules"), "--school", f"s{number}")
        site.sql(ADD_CLASSES.format(classes=classes))
        site.psql("VACUUM ANALYZE")
        site.psql("CHECKPOINT")
        os.sync()
        print(*site.sql("SELECT count(*), count(DISTINCT school_id) FROM attempts"), "attempts|schools")
        ids = f"""SELECT class_id, sheet_id, exercises.id FROM classes JOIN sheets ON class_id = classes.id
                  JOIN exercises ON sheet_id = sheets.id WHERE name = '{CLASS}'"""
        self.exercises = [row.split("|") for row in site.sql(ids)]
        self.client, self.replies = Client(site.origin), defaultdict[str, list[Reply]](list)

    async def send(self, kind: str, target: str, form: dict[str, str] | None = None) -> Reply:
        reply = await self.client.send(SCHOOL + target, form)
        if reply.status >= 400:
            raise ValueError(f"{kind}: {reply.status}")
        self.replies[kind].append(reply)
        return reply

    async def work(self, turn: int) -> None:
        group, sheet, exercise = self.exercises[turn % len(self.exercises)]
        student = Session(f"{CLASS}.{1 + turn % 25}")
        self.client.cookie = student.cookie
        await self.send("student's home", "/")
        await self.send("student's sheet", f"/sheets/{sheet}")
        await self.send("practice draw", "/wims.cgi?module=sum.en&cmd=new&exo=sum")
        drawn = await self.send("draw on a sheet", f"/exercises/{exercise}/start", {"csrf": student.csrf})
        page = await self.send("its page", drawn.header("location").removeprefix(SCHOOL))
        await self.send("answer", "/wims.cgi", {"session": page.field("session"), "cmd": "reply", "reply1": "7"})
        self.client.cookie = Session(f"{CLASS}.0").cookie
        await self.send("gradebook", f"/classes/{group}/scores")
        await self.send("exercise's results", f"/exercises/{exercise}")

    def milliseconds(self, kind: str) -> float:
        return 1000 * statistics.median(reply.seconds for reply in self.replies[kind])


async def compare(small: Sample, large: Sample) -> None:
    for turn in range(ROUNDS):
        await small.work(turn)
        await large.work(turn)
    for kind in small.replies:
        before, after = small.milliseconds(kind), large.milliseconds(kind)
        print(f"{kind:20}{before:6.2f} ms {after:6.2f} ms {after / before:5.2f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("growing", choices=["schools", "classes"])
    args = parser.parse_args()
    with installed(args.binary) as first, installed(args.binary) as second:
        schools, classes = (100, 4) if args.growing == "schools" else (10, 40)
        asyncio.run(compare(Sample(first, 10, 4), Sample(second, schools, classes)))
