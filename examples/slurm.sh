#!/usr/bin/env bash
# Submits a sweep as a Slurm job array, and a job that joins its shards when all have succeeded.
# Run it again after a failure or a time limit: each shard resumes. rollett must be on the PATH,
# in a folder that the nodes share.
#
#     examples/slurm.sh data/paper.toml results.csv 8
#
# Give site options through Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
scenario=$1 results=$2 shards=${3:-8}
folder=$results.shards
rollett=$(command -v rollett) || { echo "rollett is not on the PATH" >&2; exit 1; }

# Under SBATCH_EXPORT=NONE a job sees none of this shell's variables, so its script holds them.
preamble() {
  printf '#!/bin/bash\nrollett=%q scenario=%q results=%q shards=%q folder=%q\n' \
    "$rollett" "$scenario" "$results" "$shards" "$folder"
}

sweep_job() {
  preamble
  cat <<'JOB'
exec "$rollett" sweep "$scenario" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --resume -o "$folder/$SLURM_ARRAY_TASK_ID.csv"
JOB
}

merge_job() {
  preamble
  cat <<'JOB'
exec "$rollett" merge "$folder" -o "$results"
JOB
}

mkdir -p "$folder"
# Slurm reads a % in the name of a log as a pattern.
logs=${folder//%/%%}
array=$(sweep_job | sbatch --parsable --array="1-$shards" --job-name=rollett --output="$logs/%a.log")
merge_job | sbatch --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
  --job-name=rollett-merge --output="$logs/merge.log"
