#!/usr/bin/env bash
# Runs a sweep as shards under GNU parallel, and joins them. After a break, run it again.
#
#     examples/parallel.sh data/paper.toml results.csv 8
#
# To spread the shards over machines that share this folder, set
# PARALLEL="--sshlogin host1,host2 --workdir ."
set -euo pipefail
scenario=$1 results=$2 shards=${3:-8}
folder=$results.shards

mkdir -p "$folder"
seq "$shards" | parallel --quote --halt soon,fail=1 \
  rollett sweep "$scenario" --shard "{}/$shards" --threads 1 --resume -o "$folder/{}.csv"
rollett merge "$folder" -o "$results"
