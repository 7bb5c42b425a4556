#!/usr/bin/env bash
# Submits a sweep or a comparison as a Slurm job array, and a job that joins its shards when all
# have succeeded. Run it again after a failure or a time limit: each shard resumes. rollett must be
# on the PATH, in a folder that the nodes share.
#
#     examples/slurm.sh data/paper.toml results.csv 8
#     CPUS=4 examples/slurm.sh data/study.toml study/ 8 compare --samples 4096
#
# RESULTS that end in / are a comparison's report folder. CPUS asks for so many cores for each task.
# Give site options through Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
fail() { echo "slurm.sh: $*" >&2; exit 2; }

(($# >= 2)) || fail "give SCENARIO RESULTS [SHARDS [sweep|compare] [OPTION...]]"
scenario=$1 results=$2 shards=${3:-8} command=sweep
shift $(($# < 3 ? $# : 3))
case ${1:-} in sweep | compare) command=$1 && shift ;; esac
folder=${results%/}.shards destination=--output
[[ $folder == /* ]] || folder=$PWD/$folder
[[ $results != */ ]] || destination=--out
[[ $shards =~ ^[1-9][0-9]{0,8}$ ]] || fail "\"$shards\" is not a number of shards"
[[ $destination$command != --outsweep ]] || fail "only compare writes a folder; name a file"
[[ $folder != *\\* ]] || fail "Slurm cannot write logs under $folder, which has a backslash"
rollett=$(command -v rollett) || fail "rollett is not on the PATH"
run=("$rollett" "$command" "$scenario" "$@")

# A shard with no rows checks the scenario, and its header ends with the run's fingerprint.
empty=1/4000000000
fingerprint() { "${run[@]}" --threads 1 --shard "$empty" | sed 's/.* in run //'; }
submitted=$(fingerprint) || fail "nothing was submitted"

# A new title changes the fingerprint, but not the run. To tell the two apart, rollett is asked to
# resume an empty shard with a stored shard's sidecar, less its hash. It refuses any other change.
is_only_retitled() (
  scratch=$(mktemp -d) && trap 'rm -r "$scratch"' EXIT && : > "$scratch/0.csv" &&
    sed -e "s|^  \"shard\": \"[0-9/]*\"|\"shard\": \"$empty\"|" -e 's|^  "sha256":|"stored":|' \
      "$1.meta.json" > "$scratch/0.csv.meta.json" &&
    "${run[@]}" --threads 1 --shard "$empty" --resume -o "$scratch/0.csv"
) 2> /dev/null

accepted=$submitted
for shard in "$folder"/*.csv "$folder"/*.csv.part; do
  [[ -s $shard ]] || continue
  header=$(head -n 1 "$shard")
  [[ $header == *"/$shards of "* ]] &&
    { [[ $header == *" in run $accepted" ]] || is_only_retitled "$shard"; } ||
    fail "$shard is of another scenario or number of shards; remove $folder, or name other results"
  accepted=${header##* in run }
done

# An array's indices must be below MaxArraySize, so beyond that a task takes several shards.
limit=$(scontrol show config 2> /dev/null | sed -n 's/^MaxArraySize *= *//p') || true
tasks=$((shards < ${limit:-1001} ? shards : ${limit:-1001} - 1))

# Under SBATCH_EXPORT=NONE a job sees none of this shell's variables, so its script holds them.
script() {
  printf '#!/bin/bash\nset -euo pipefail\n'
  declare -p rollett run empty submitted results destination folder shards tasks
  declare -f fail fingerprint cores "$1"
  echo "$1"
}

run_shards() {
  [[ $(fingerprint) == "$submitted" ]] || fail "the scenario has changed since it was submitted"
  for shard in $(seq "$SLURM_ARRAY_TASK_ID" "$tasks" "$shards"); do
    "${run[@]}" --shard "$shard/$shards" --threads "$(cores)" --resume -o "$folder/$shard.csv"
  done
}

join_shards() {
  "$rollett" merge "$folder" "$destination" "$results" --threads "$(cores)"
}

# Slurm sets SLURM_CPUS_PER_TASK only where it was asked for, and not for a whole node.
cores() { echo "${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}"; }

mkdir -p "$folder"
# Slurm reads a % anywhere in a log's full path as a pattern.
logs=${folder//%/%%}
array=$(script run_shards | sbatch --parsable ${CPUS:+"--cpus-per-task=$CPUS"} \
  --array="1-$tasks" --job-name=rollett --output="$logs/%a.log")
script join_shards | sbatch ${CPUS:+"--cpus-per-task=$CPUS"} --dependency="afterok:${array%%;*}" \
  --kill-on-invalid-dep=yes --job-name=rollett-merge --output="$logs/merge.log"
