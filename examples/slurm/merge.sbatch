#!/usr/bin/env bash
#SBATCH --job-name=npp-merge
npp=$1 out=$2
exec "$npp" merge "$out"/shards/* --out "$out"
