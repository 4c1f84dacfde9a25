#!/usr/bin/env bash
# usage: net-to-svg.sh NET [FLAG...] > picture.svg
# Draws the ST-automaton with Graphviz, or with the built-in layout where Graphviz is missing.
source "$(dirname "$0")/common.sh"
[ $# -ge 1 ] || usage

if command -v dot >/dev/null; then
  "${hdaflow[@]}" dot "$@" | dot -Tsvg
else
  "${hdaflow[@]}" dot --format svg "$@"
fi
