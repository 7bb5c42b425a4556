#!/usr/bin/env bash
# Compiles rollett's LaTeX, and runs the manual's line that turns an SVG into a PDF.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
mkdir -p "$1" && cd "$1"
rollett init --examples data 2> /dev/null

printf '%s\n' 'design,meter.noise_pct,a_b' '[\input{x} 50% & #1 ~^ $ <µΩ>,0.1,*' > odd.csv
rollett compare data/corner.toml --designs odd.csv --trials 2000 -o names.tex
rollett compare data/corner.toml --per meter.noise=0.1%,0.4% --per meter.floor=0,1uW -o grid.tex
rollett budget data/certificate.toml --trials 2000 -o budget.tex
printf '%s\n\n' '\documentclass{article}\pdfpagewidth=60cm\begin{document}' \
  '\input{names}' '\input{grid}' '\input{budget}' '\end{document}' > tables.tex
pdflatex -halt-on-error -interaction=batchmode tables.tex > /dev/null || { cat tables.log; exit 1; }
pdftotext tables.pdf - | grep -F 'input{x} 50% & #1'

rollett sweep data/corner.toml --sweep dut.resistance=10..120:12 --trials 2000 -o curve.csv
rollett plot curve.csv --x dut.resistance -o figure.svg
conversion=$(grep -m1 '^rsvg-convert ' "$root/docs/commands.md")
$conversion
pdftotext figure.pdf - | grep -F 'DUT resistance'
