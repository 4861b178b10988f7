#!/usr/bin/env bash
# Times a request that reads one record, and one that writes one, in databases of two sizes.
# Usage: benches/databases.sh [BINARY] [PORT]
set -euo pipefail
ardoise=${1:-target/release/ardoise}
address=127.0.0.1:${2:-8200}
requests=200
scratch=$(mktemp -d)
export ARDOISE_DATA=$scratch/data
unset DATABASE_URL
"$ardoise" serve --listen "$address" >/dev/null 2>"$scratch/log" &
server=$!
trap 'kill "$server"; wait "$server"; rm -rf "$scratch"' EXIT
curl -fs --retry 60 --retry-delay 1 --retry-all-errors -o /dev/null "http://$address/readyz"
"$ardoise" school create bench --public >/dev/null

# The median time of the requests that an address with a [range] stands for, in milliseconds.
median() {
  curl -fsS --fail-early -o /dev/null -w '%{time_total}\n' "$1" | sort -n |
    awk '{ times[NR] = $1 } END { printf "%.1f", 1000 * times[int((NR + 1) / 2)] }'
}

printf 'keys\tfirst FLUSH\tGET\tGET, PUT, FLUSH (ms)\n'
for keys in 1000 100000; do
  module=$scratch/modules/keys$keys
  mkdir -p "$module"
  seq -f 'k%.0f=I 0' "$keys" >"$module/data.db"
  # shellcheck disable=SC2016
  echo '[VAR n INT [GET data.db $key]][IF [ISVAR write] [SIDE [PUT data.db $key [INC n]] [FLUSH data.db]]]' >"$module/main.opus"
  "$ardoise" import "$scratch/modules" --school bench >/dev/null
  url="http://$address/s/bench/wims.cgi?module=keys$keys&key=k"
  spread="[1-$keys:$((keys / requests))]"
  first=$(median "${url}1&write=1")
  reading=$(median "$url$spread")
  writing=$(median "$url$spread&write=1")
  printf '%s\t%s\t%s\t%s\n' "$keys" "$first" "$reading" "$writing"
done
