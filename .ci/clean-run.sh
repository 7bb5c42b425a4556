#!/usr/bin/env bash
# Runs a command with an empty /tmp and /var/tmp of its own, so that no file that was left behind
# on this machine can make it pass. It needs the right to make mounts, which root has.
#
#     .ci/clean-run.sh cargo test
#
# The folders that a build needs stay where they are, even if they lie in a temporary folder.
set -euo pipefail
if [[ ${1:-} != --in-namespace ]]; then exec unshare --mount -- "$BASH" "$0" --in-namespace "$@"; fi
shift

here=$(pwd -P)
IFS=: read -ra programs <<< "$PATH"
needed=("$here" "$here/target" "${CARGO_TARGET_DIR:-}" "${CARGO_HOME:-$HOME/.cargo}"
  "${RUSTUP_HOME:-$HOME/.rustup}" "${ROLLETT_PUBLIC_FILES:-}" "${programs[@]}")
[[ -z ${CARGO_TARGET_DIR:-} ]] || mkdir -p "$CARGO_TARGET_DIR"

# An open descriptor still leads to a folder after the folder has been covered. A folder that is
# reached through a link is kept under both of its paths.
declare -A descriptors
for folder in "${needed[@]}"; do
  [[ -d $folder ]] || continue
  for path in "$(realpath "$folder")" "$(realpath --no-symlinks "$folder")"; do
    [[ $path == /tmp/* || $path == /var/tmp/* ]] || continue
    exec {descriptor}< "$path"
    descriptors[$path]=$descriptor
  done
done

mount -t tmpfs none /tmp
mount -t tmpfs none /var/tmp
for path in "${!descriptors[@]}"; do
  mkdir -p "$path"
  mount --no-canonicalize --rbind "/proc/self/fd/${descriptors[$path]}" "$path"
done
mkdir -p "${TMPDIR:-/tmp}"
cd "$here"
exec "$@"
