#!/usr/bin/env bash
# usage: folder-stats.sh FOLDER [FLAG...] > table.csv
# The statistics table of every net in a folder. --timeout SECONDS bounds each net, and --no-distinct is much quicker.
source "$(dirname "$0")/common.sh"
[ $# -ge 1 ] || usage

find_nets "$1"
"${hdaflow[@]}" csv "${nets[@]}" "${@:2}"
