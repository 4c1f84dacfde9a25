#!/usr/bin/env bash
# usage: filter-cells.sh NET CONDITION [FLAG...] > cells.jsonl
# Keeps the cells that meet a jq condition, such as '.conclist | length >= 2'. It keeps the edges to the others;
# "hdaflow filter" drops those too.
source "$(dirname "$0")/common.sh"
[ $# -ge 2 ] || usage

"${hdaflow[@]}" explore "$1" "${@:3}" | jq -c "select(.type != \"cell\" or ($2))"
