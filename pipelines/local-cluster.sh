#!/usr/bin/env bash
# usage: local-cluster.sh WORKERS DIR COMMAND NET [FLAG...]
# Runs stats, csv or explore on a cluster on this machine: a redis-server on loopback, and workers with stores in DIR.
source "$(dirname "$0")/common.sh"
[ $# -ge 4 ] && [[ $1 =~ ^[1-9][0-9]*$ ]] || usage

mkdir -p -- "$2"
directory=$(cd -- "$2" && pwd)
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
export HDAFLOW_REDIS_URL=redis://127.0.0.1:$port
# Other users of the machine can reach loopback too. The password goes by standard input, where ps does not show it.
HDAFLOW_REDIS_PASSWORD=$(node -p 'crypto.randomUUID()')
export HDAFLOW_REDIS_PASSWORD

redis-server - --bind 127.0.0.1 --port "$port" --save '' --maxmemory-policy noeviction \
  <<<"requirepass $HDAFLOW_REDIS_PASSWORD" >"$directory/redis.log" &
redis=$!
workers=()
stop() {
  for pid in ${workers[@]+"${workers[@]}"} "$redis"; do
    kill "$pid" 2>/dev/null && wait "$pid" || true
  done
}
trap stop EXIT

# Waits until a process has logged that it is ready.
await() {
  until grep -qis 'ready' "$2"; do
    kill -0 "$1" 2>/dev/null || { cat "$2" >&2; exit 1; }
    sleep 0.1
  done
}

await "$redis" "$directory/redis.log"
for ((i = 1; i <= $1; i++)); do
  : >"$directory/worker-$i.log"
  "${hdaflow[@]}" worker --store "$directory/worker-$i" ${WORKER_MEMORY:+--memory "$WORKER_MEMORY"} 2>"$directory/worker-$i.log" &
  workers+=($!)
done
for ((i = 1; i <= $1; i++)); do await "${workers[i - 1]}" "$directory/worker-$i.log"; done

"${hdaflow[@]}" "${@:3}" --shards "$1"
