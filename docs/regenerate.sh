#!/usr/bin/env bash
# Runs every command that the README and the manual show, and writes their output and figures anew.
set -euo pipefail
cd "$(dirname "$0")/.."
ROLLETT_UPDATE_DOCS=all cargo test --test product the_manual_shows
