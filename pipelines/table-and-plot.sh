#!/usr/bin/env bash
# usage: table-and-plot.sh FOLDER OUT [FLAG...]
# Writes OUT/table.csv, and OUT/report.html with the plot of cells by dimension, for every net in a folder.
source "$(dirname "$0")/common.sh"
[ $# -ge 2 ] || usage

find_nets "$1"
mkdir -p -- "$2"
# One refused or incomplete net should not cost the others their plot.
status=0
"${hdaflow[@]}" csv "${nets[@]}" "${@:3}" >"$2/table.csv" || status=$?
[ $status -le 3 ] || exit $status
flags=(--quiet --output="$2/report.html")
for flag in "${@:3}"; do [ "$flag" = --no-distinct ] || flags+=("$flag"); done
"${hdaflow[@]}" report "${nets[@]}" "${flags[@]}"
exit $status
