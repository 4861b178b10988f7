"""Signed-in students open an exam's Maxima exercise within 10 seconds. Then they answer, while others sign in."""

import argparse
import asyncio

from client import Client, Reply, percentiles
from installation import Installation, Session, installed

SECONDS = 10
SCHOOL = "/s/demo"


def prepare(site: Installation, students: int) -> str:
    """Makes the demo's sheet an exam, and student N the holder of the session md5(N). Returns the exercise."""
    return site.sql(f"""
        INSERT INTO accounts (login, first_name, last_name, role, password_hash)
        SELECT n, 'Student', n, 'student', password_hash FROM accounts, generate_series(1, {students}) AS n
        WHERE login = 'student';
        INSERT INTO sessions (secret_hash, account_id, expires_at)
        SELECT sha256(decode(md5(login), 'hex')), id, now() + interval '1 hour' FROM accounts WHERE login ~ '^[0-9]';
        INSERT INTO members (class_id, account_id, teaches) SELECT classes.id, account_id, false FROM classes, sessions;
        UPDATE sheets SET minutes = 60;
        SELECT exercises.id FROM exercises JOIN modules ON modules.id = module_id WHERE address = 'analysis/derivees.fr'
    """)[-1]


async def sit(site: Installation, exercise: str, student: int, delay: float) -> tuple[Reply, Reply]:
    session = Session(str(student))
    client = Client(site.origin, session.cookie)
    await asyncio.sleep(delay)
    page = drawn = await client.send(f"{SCHOOL}/exercises/{exercise}/start", {"csrf": session.csrf})
    if drawn.status == 303:
        page = await client.send(drawn.header("location"))
        page.seconds += drawn.seconds
    client.close()
    if page.status != 200:
        return page, page
    await asyncio.sleep(SECONDS)
    form = {"session": page.field("session"), "cmd": "reply", "answer": "2*x+1"}
    answered = await client.send(f"{SCHOOL}/wims.cgi", form)
    client.close()
    return page, answered


async def sign_in(site: Installation, student: int, delay: float) -> Reply:
    await asyncio.sleep(delay)
    client = Client(site.origin)
    page = await client.send(f"{SCHOOL}/")
    client.cookie = page.header("set-cookie").split(";")[0]
    form = {"csrf": page.field("csrf"), "login": str(student), "password": site.student_password}
    reply = await client.send(f"{SCHOOL}/sign-in", form)
    client.close()
    return reply


async def measure(site: Installation, students: int, arrivals: int) -> None:
    exercise = prepare(site, students)
    # The server has just started, and nobody has tried the exercise.
    await asyncio.sleep(3)
    sittings = asyncio.gather(*(sit(site, exercise, n + 1, SECONDS * n / students) for n in range(students)))
    signed_in = asyncio.gather(*(sign_in(site, n + 1, SECONDS * (1 + n / arrivals)) for n in range(arrivals)))
    results = await sittings
    print("opening:   ", percentiles([opened for opened, _ in results]))
    print("answering: ", percentiles([answered for _, answered in results]))
    if arrivals:
        print("signing in:", percentiles(await signed_in))
    print("scores stored:", *site.sql("SELECT count(counted_at) FROM attempts"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--students", type=int, default=2000)
    parser.add_argument("--arrivals", type=int, default=300, help="how many sign in")
    args = parser.parse_args()
    with installed(args.binary) as installation:
        asyncio.run(measure(installation, args.students, args.arrivals))
