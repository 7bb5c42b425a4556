#!/usr/bin/env bash
# Runs a sweep or a comparison as shards under GNU parallel, and joins them. After a break, run it
# again. RESULTS that end in / are a comparison's report folder.
#
#     examples/parallel.sh data/paper.toml results.csv 8
#     examples/parallel.sh data/study.toml study/ 8 compare --samples 1024
#
# To spread the shards over machines that share this folder, set
# PARALLEL="--sshlogin host1,host2 --workdir ."
set -euo pipefail
fail() { echo "parallel.sh: $*" >&2; exit 2; }

(($# >= 2)) || fail "give SCENARIO RESULTS [SHARDS [sweep|compare] [OPTION...]]"
scenario=$1 results=$2 shards=${3:-8} command=sweep
shift $(($# < 3 ? $# : 3))
case ${1:-} in sweep | compare) command=$1 && shift ;; esac
folder=${results%/}.shards destination=--output
[[ $results != */ ]] || destination=--out
[[ $shards =~ ^[1-9][0-9]{0,8}$ ]] || fail "\"$shards\" is not a number of shards"
[[ $destination$command != --outsweep ]] || fail "only compare writes a folder; name a file"

mkdir -p "$folder"
seq "$shards" | parallel --quote --halt soon,fail=1 \
  rollett "$command" "$scenario" "$@" --shard "{}/$shards" --threads 1 --resume -o "$folder/{}.csv"
rollett merge "$folder" "$destination" "$results"
