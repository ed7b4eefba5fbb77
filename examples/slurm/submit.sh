#!/usr/bin/env bash
# Runs a plan as a Slurm job array, with a job that merges the shards when they have ended.
#
#   submit.sh SHARDS OUT RUN-ARGUMENTS...
#
# Prints the merge job's number. Submit again to finish what failed or ran out of time.
# NPP names the program [npp], and CPUS the cores of a shard [1]. Slurm's own variables, such as
# SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs.
set -euo pipefail

if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS OUT RUN-ARGUMENTS..." >&2
  exit 2
fi
shards=$1 out=$2
shift 2
npp=$(command -v "${NPP:-npp}") || {
  echo "$0: cannot find ${NPP:-npp}; install it, or set NPP" >&2
  exit 2
}
here=$(dirname "$0")
mkdir -p "$out/logs"
logs=${out//%/%%}/logs

array=$(sbatch --parsable --array="1-$shards" --cpus-per-task="${CPUS:-1}" \
  --output="$logs/shard-%a.log" "$here/shard.sbatch" "$npp" "$shards" "$out" "$@")
# After any ending: a shard with a failed run exits 1, and `merge` names what is missing.
sbatch --parsable --dependency="afterany:${array%%;*}" \
  --output="$logs/merge.log" "$here/merge.sbatch" "$npp" "$out"
