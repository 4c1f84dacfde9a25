#!/usr/bin/env bash
# usage: BK_EXAMINATION=NAME [BK_TIME_CONFINEMENT=SECONDS] [BK_MEMORY_CONFINEMENT=MB] BenchKit_head.sh [FLAG...]
# Answers an examination of the Model Checking Contest, in a folder with model.pnml and, if it has formulas, NAME.xml.
source "$(node -p 'path.dirname(fs.realpathSync(process.argv[1]))' -- "$0")/common.sh"

examination=${BK_EXAMINATION:-}
case $examination in
  StateSpace) question=() ;;
  UpperBounds | ReachabilityCardinality | ReachabilityFireability | CTLCardinality | CTLFireability | LTLCardinality | LTLFireability)
    question=(--properties "$examination.xml")
    ;;
  ReachabilityDeadlock) question=("$examination: EF deadlock") ;;
  QuasiLiveness) question=("$examination: quasilive()") ;;
  StableMarking) question=("$examination: stable()") ;;
  Liveness) question=("$examination: live()") ;;
  OneSafe) question=("$examination: safe()") ;;
  *) echo DO_NOT_COMPETE && exit 0 ;;
esac

# The margins are for starting and stopping. What is no whole number goes to hdaflow as it is, to be judged there.
seconds=${BK_TIME_CONFINEMENT:-}
megabytes=${BK_MEMORY_CONFINEMENT:-}
[[ ! $seconds =~ ^[0-9]+$ ]] || seconds=$((10#$seconds > 3 ? 10#$seconds - 10#$seconds / 50 - 2 : 1))
[[ ! $megabytes =~ ^[0-9]+$ ]] || megabytes=$((10#$megabytes - 10#$megabytes / 8))
flags=(--quiet ${seconds:+"--timeout=$seconds"} ${megabytes:+"--memory=${megabytes}M"} "$@")

# With one event at a time, the 0-cells are the markings and the 1-cells the firings. The counts stay text, and so exact.
state_space() {
  # Both engines count at once, and stats does not say which was first.
  local stats entry techniques='TECHNIQUES EXPLICIT DECISION_DIAGRAMS'
  stats=$("${hdaflow[@]}" stats model.pnml --json --max-dim 1 "${flags[@]}") || return 0
  [[ $stats =~ \"cellsByDim\":\[([0-9]+),?([0-9]*) ]] || return 0
  echo "STATE_SPACE STATES ${BASH_REMATCH[1]} $techniques"
  echo "STATE_SPACE TRANSITIONS ${BASH_REMATCH[2]:-0} $techniques"
  for entry in MAX_TOKEN_IN_PLACE:maxTokensInPlace MAX_TOKEN_PER_MARKING:maxTokensPerMarking; do
    [[ ! $stats =~ \"${entry#*:}\":([0-9]+) ]] || echo "STATE_SPACE ${entry%:*} ${BASH_REMATCH[1]} $techniques"
  done
}

answers() {
  if [ "$examination" = StateSpace ]; then
    state_space
  else
    "${hdaflow[@]}" check model.pnml "${question[@]}" --format mcc "${flags[@]}"
  fi
}

# Each line is passed on at once, so that it counts even if the run is killed. A false formula is no failure.
answers | {
  IFS= read -r line || line=CANNOT_COMPUTE
  printf '%s\n' "$line"
  while IFS= read -r line; do printf '%s\n' "$line"; done
} || true
