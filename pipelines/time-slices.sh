#!/usr/bin/env bash
# usage: time-slices.sh SECONDS STORE COMMAND NET [FLAG...]
# Runs a hdaflow command in slices of SECONDS until it is complete. Stop it at any time, and repeat it to go on.
# Only the last slice's standard output is printed, so write cells to files: explore NET --jsonl cells.jsonl
source "$(dirname "$0")/common.sh"
[ $# -ge 4 ] || usage

last=$(mktemp)
trap 'rm -f "$last"' EXIT
while :; do
  status=0
  "${hdaflow[@]}" "${@:3}" --store="$2" --timeout="$1" >"$last" || status=$?
  # Exit code 3 also means an infinite automaton, which no further slice would finish.
  [ $status -eq 3 ] && [[ $("${hdaflow[@]}" status --json -- "$2") == *'"reason":"timeout"'* ]] || break
done
cat "$last"
exit $status
