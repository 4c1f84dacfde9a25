# Sourced by the other scripts. They run $HDAFLOW if that is set, and else the hdaflow that they came with.
set -euo pipefail

if [ -n "${HDAFLOW:-}" ]; then
  hdaflow=("$HDAFLOW")
else
  hdaflow=(node "${BASH_SOURCE[0]%/*}/../dist/bin/hdaflow.js")
fi

# Prints the comment at the top of the calling script.
describe() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

usage() {
  describe >&2
  exit 2
}

for argument in "$@"; do
  [[ $argument != --help && $argument != -h ]] || { describe && exit 0; }
done

# Fills the array `nets` with the PNML files of a folder.
find_nets() {
  local folder=$1
  [[ $folder == /* ]] || folder=./$folder
  shopt -s nullglob nocaseglob
  nets=("$folder"/*.pnml "$folder"/*.pnml.gz)
  if [ ${#nets[@]} -eq 0 ]; then
    printf '%s holds no .pnml or .pnml.gz file\n' "$1" >&2
    exit 2
  fi
}
