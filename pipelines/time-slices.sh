#!/usr/bin/env bash
# usage: time-slices.sh SECONDS STORE COMMAND NET [FLAG...]
# Runs a hdaflow command in slices of SECONDS until it is complete. Stop it at any time, and repeat it to go on.
# Only the last slice's standard output is printed, so write cells to files: explore NET --jsonl cells.jsonl
source "$(dirname "$0")/common.sh"
[ $# -ge 4 ] || usage

last=$(mktemp)
trap 'rm -f "$last"' EXIT
seconds=$1
furthest=0
while :; do
  status=0
  "${hdaflow[@]}" "${@:3}" --store="$2" --timeout="$seconds" >"$last" || status=$?
  [ $status -eq 3 ] || break
  # A slice that ends while the net is read leaves no store.
  if [ ! -e "$2/store.json" ]; then
    seconds=$(awk -v s="$seconds" 'BEGIN { print 2 * s; exit s > 86400 }') && continue
    break
  fi
  # Exit code 3 also means an infinite automaton, which no further slice would finish.
  state=$("${hdaflow[@]}" status --json -- "$2")
  [[ $state =~ \"reason\":\"timeout\"|\"complete\":true && $state =~ \"cells\":([^,]*) ]] || break
  # Some work starts over in each slice, such as writing to standard output, and would never fit into a short one.
  read -r seconds furthest < <(awk -v s="$seconds" -v old="$furthest" -v new="${BASH_REMATCH[1]}" \
    'BEGIN { if (new + 0 > old + 0) print s, new; else print 2 * s, old }')
done
cat "$last"
exit $status
