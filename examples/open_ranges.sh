#!/usr/bin/env bash
# How often does the claim hold over all that the paper leaves open, and what decides it?
#
#     examples/open_ranges.sh paper|bench|improved > designs.csv
#
# Every range is assumed, and was fixed before the first run. Those of the tuners and switches lie
# round the values of data/bench.toml. With `paper` the tuners stay lossless, and there are no switches.
# The figures are independent, so a few isolators with little loss and a high VSWR are not quite passive.
set -euo pipefail
preset=${1:?give paper, bench or improved}

ranges=(
  meter.noise=0.05%..1%:log
  meter.floor=1nW..1uW:log
  meter.linearity=0.05%..1%:log
  generator.power=1mW..100mW:log
  generator.tolerance=0..10%
  generator.drift=0..0.3%
  standard.resistance=10..120:log
  standard.tolerance=0.1%..2%:log
  two_port.insertion_loss=0.3..1.5
  two_port.isolation=15..30
  two_port.vswr=1.1..1.5
  dut.inductor_q=30..300:log
  fixture.repeatability=0.001..0.05:log
  matching.residual=0.003..0.03:log
)
if [ "$preset" != paper ]; then
  ranges+=(
    matching.loss=0.03..0.3:log
    matching.vswr=10..50:log
    switch.loss=0.02..0.3:log
    switch.imbalance=0.001..0.02:log
    switch.repeatability=0.001..0.01:log
    switch.isolation=70..110
  )
fi
rollett compare --preset "$preset" "${ranges[@]/#/--vary=}" --samples 256 --trials 20000
