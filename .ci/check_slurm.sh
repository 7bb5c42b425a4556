#!/usr/bin/env bash
# Runs examples/slurm.sh on a real Slurm of one node, and compares its results with whole runs.
# It needs root, Debian's slurm-wlm and munge, and rollett on the PATH. The daemons are its own,
# and listen on 127.0.0.1 only.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
skip() { echo "SKIPPED: slurm.sh on real Slurm, as $1"; exit; }
[[ $(id -u) == 0 ]] || skip "its daemons need root"
# Told not to listen everywhere, Slurm listens on the address of the host's name.
[[ $(getent ahostsv4 "$(hostname)") == 127.0.0.1\ * ]] || skip "this host's name is not 127.0.0.1"

cluster=$(mktemp -d) node=$(hostname -s) daemons=()
stop() {
  local status=$?
  ((status == 0)) || find "$cluster" -name '*.log' -exec tail -n 5 {} +
  ((${#daemons[@]} == 0)) || kill "${daemons[@]}" || true
  wait
  rm -rf "$cluster"
}
trap stop EXIT
# Repeats a test until it passes, for at most a minute.
await() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < deadline)) || { echo "gave up waiting for: $*"; return 1; }
    sleep 0.2
  done
}
is_idle() { [[ $(sinfo --noheader --format=%t 2> /dev/null) == idle ]]; }
is_drained() { [[ -z $(squeue --noheader) ]]; }

# munged refuses a socket that not everyone can reach.
chmod 755 "$cluster"
mkdir "$cluster"/{state,spool}
export SLURM_CONF=$cluster/slurm.conf
cat > "$SLURM_CONF" << CONF
ClusterName=rollett
SlurmUser=root
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
# Small, so that five shards are more than an array holds.
MaxArraySize=4
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=shared Nodes=ALL Default=YES
PartitionName=whole Nodes=ALL OverSubscribe=EXCLUSIVE
CONF
mungekey --create --keyfile="$cluster/munge.key"
munged --foreground --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munged.pid" --seed-file="$cluster/munged.seed" 2> "$cluster/munged.log" &
daemons+=($!)
await test -S "$cluster/munge.socket"
for daemon in slurmctld slurmd; do
  $daemon -D -c > "$cluster/$daemon.log" 2>&1 &
  daemons+=($!)
done
await is_idle

# The jobs' rollett notes its arguments, which show the threads that it was given.
mkdir "$cluster/bin" "$cluster/100 %a of %j"
printf '#!/bin/bash\necho "$*" >> %q\nexec %q "$@"\n' "$cluster/calls" "$(command -v rollett)" \
  > "$cluster/bin/rollett"
chmod +x "$cluster/bin/rollett"
export PATH=$cluster/bin:$PATH SBATCH_EXPORT=NONE
cd "$cluster/100 %a of %j"
cp "$root"/data/{pad,study}.toml .
submit() { "$root/examples/slurm.sh" "$@"; }
# Expects the script to fail with these words, and to submit nothing.
refuses() {
  if submit "${@:2}" 2> refusal; then return 1; fi
  grep "$1" refusal
  is_drained
}

echo "A sweep in more shards than an array holds, on whole nodes"
SBATCH_PARTITION=whole submit pad.toml sweep.csv 5 --seed 7
await is_drained
rollett sweep pad.toml --seed 7 | cmp - sweep.csv
grep -q -- '--shard 5/5 --threads 2' "$cluster/calls"
test -e sweep.csv.shards/3.log

echo "A missing or changed scenario"
refuses "cannot read absent.toml" absent.toml sweep.csv 5
refuses "of another scenario" pad.toml sweep.csv 5 --seed 8

echo "A comparison with its report, on two cores for each task"
small=(--samples 48 --set "frequency=1 GHz" --set dut.inductance=50nH --trials 5000)
CPUS=2 submit study.toml merged/ 2 compare "${small[@]}"
await is_drained
rollett compare study.toml "${small[@]}" --out whole > /dev/null
diff -r whole merged
grep -q -- '--shard 2/2 --threads 2' "$cluster/calls"
