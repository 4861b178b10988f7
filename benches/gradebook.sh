#!/usr/bin/env bash
# Times the gradebook of 300 students, 30 sheets of 4 exercises and 100,000 attempts, and counts its queries.
# Usage: benches/gradebook.sh [BINARY]. It works in a temporary folder, and listens on 127.0.0.1 only.
set -euo pipefail
cd "$(dirname "$0")/.."
ardoise=$(realpath "${1:-target/release/ardoise}")
runs=21

scratch=$(mktemp -d)
export ARDOISE_DATA=$scratch/data
unset DATABASE_URL
touch "$scratch/out"
"$ardoise" serve --demo --listen 127.0.0.1:0 >"$scratch/out" &
server=$!
trap 'kill "$server"; wait "$server"; rm -rf "$scratch"' EXIT
until grep -q '^ *teacher ' "$scratch/out" && grep -q 'listening on' "$scratch/out"; do
  kill -0 "$server"
  sleep 0.2
done
school=$(grep -m 1 'listening on' "$scratch/out" | grep -o 'http://[0-9.:]*')/s/demo
sql() { psql -qXAt -v ON_ERROR_STOP=1 -h "$ARDOISE_DATA/postgres" -p 5432 -U postgres ardoise "$@"; }
get() { curl -sS --fail --noproxy '*' -b "$scratch/cookies" -c "$scratch/cookies" "$@"; }

csrf=$(get "$school/" | grep -o -m 1 'name="csrf" value="[0-9a-f]*' | cut -d '"' -f 4)
get -d "csrf=$csrf&login=teacher&password=$(awk '$1 == "teacher" { print $2 }' "$scratch/out")" "$school/sign-in"
class=$(sql -c 'SELECT id FROM classes')

# The least of several requests, since a new connection also looks up its types.
count_queries() {
  local log=$ARDOISE_DATA/postgres/server.log before
  sql -c "ALTER SYSTEM SET log_statement = 'all'" -c 'SELECT pg_reload_conf(), pg_sleep(0.2)' >/dev/null
  for _ in $(seq 8); do
    before=$(grep -c ' execute ' "$log" || true)
    get -o /dev/null "$school/classes/$class/scores"
    echo $(($(grep -c ' execute ' "$log") - before))
  done | sort -n | awk -v size="$1" 'NR == 1 { print size ": " $1 " queries" }'
  sql -c 'ALTER SYSTEM RESET log_statement' -c 'SELECT pg_reload_conf()' >/dev/null
}
count_queries "1 student, 1 sheet"

sql -v class="$class" >/dev/null <<'SQL'
BEGIN;
SET LOCAL ROLE ardoise;
SELECT enter_school(0);
SELECT enter_school(id) FROM schools WHERE slug = 'demo';
DELETE FROM sheets;
DELETE FROM members WHERE NOT teaches;
WITH students AS (
    INSERT INTO accounts (login, first_name, last_name, role, password_hash)
    SELECT 's' || n, 'Student', n, 'student', '' FROM generate_series(1, 300) AS n RETURNING id
) INSERT INTO members (class_id, account_id, teaches) SELECT :class, id, false FROM students;
INSERT INTO sheets (class_id, title, status) SELECT :class, 'Sheet ' || n, 'active' FROM generate_series(1, 30) AS n;
INSERT INTO exercises (sheet_id, module_id, title, parameters, required, weight)
SELECT id, (SELECT min(id) FROM modules), 'Exercise', '', 20, 1 FROM sheets, generate_series(1, 4);
-- In no order, and as wide as real ones. A sixth are abandoned.
INSERT INTO attempts (id, secret_hash, module_id, version_id, account_id, exercise_id, registered, seed, parameters, state,
                      score, counted_at)
SELECT gen_random_uuid(), '', module_id, 0, account_id, exercises.id, true, 0, '[]', repeat('x', 1000)::bytea,
       CASE WHEN n > 1 OR account_id % 2 = 0 THEN round(10 * random()) END,
       CASE WHEN n > 1 OR account_id % 2 = 0 THEN now() - random() * interval '100 days' END
FROM (SELECT * FROM members WHERE NOT teaches) AS students, exercises, generate_series(1, 3) AS n
ORDER BY random() LIMIT 100000;
COMMIT;
VACUUM ANALYZE;
SQL
count_queries "300 students, 30 sheets, $(sql -c 'SELECT count(*) FROM attempts') attempts"

for page in scores scores.csv; do
  for _ in $(seq "$runs"); do
    get -o /dev/null -w '%{time_total}\n' "$school/classes/$class/$page"
  done | sort -n | awk -v page="$page" '{ ms[NR] = 1000 * $1 }
    END { printf "%s: median %.0f ms, fastest %.0f ms, slowest %.0f ms, of %d\n", page, ms[(NR + 1) / 2], ms[1], ms[NR], NR }'
done
