#!/usr/bin/env bash
# UNTESTED: an example to adapt, which has never been run on Slurm.
# usage: sbatch slurm-cluster.sbatch NET [FLAG...]
# Counts the cells of a net with one worker on each node. It needs hdaflow and redis-server on the PATH.
# To continue a run, submit it to the same nodes (--nodelist): each shard is on its node's own disk.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --mem=16G
#SBATCH --time=12:00:00
set -euo pipefail

# Slurm runs a copy of this file, so common.sh is out of reach.
[[ ${1:-} != --help && ${1:-} != -h ]] || { sed -n 's/^# //;2,5p' "$0" && exit 0; }

store=${LOCAL_DISK:-/tmp}/hdaflow-$USER
port=$((20000 + SLURM_JOB_ID % 20000))
export HDAFLOW_REDIS_URL=redis://$(hostname):$port
export HDAFLOW_REDIS_PASSWORD=$(node -p 'crypto.randomUUID()')

trap 'kill $(jobs -p)' EXIT
redis-server - --port "$port" --save '' --maxmemory-policy noeviction <<<"requirepass $HDAFLOW_REDIS_PASSWORD" >&2 &
sleep 5
srun hdaflow worker --store "$store" --memory 14G &
sleep 30

# Stops with a checkpoint before Slurm's limit does.
hdaflow stats --json "$@" --shards "$SLURM_JOB_NUM_NODES" --timeout $((11 * 3600))
