#!/usr/bin/env bash
#SBATCH --job-name=npp-shard
npp=$1 shards=$2 out=$3
shift 3
exec "$npp" run "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shards/$SLURM_ARRAY_TASK_ID"
