"""What a key takes, and what is refused."""

import pathlib
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import skrf

import rollett
from rollett import InputError, RollettWarning, Scenario


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("meter.noise_pct", 0.3, "0.3 %"),
        ("meter.noise_pct", np.array(0.5), "0.5 %"),
        ("meter.averages", np.int32(16), "16"),
        ("frequency", 433.92e6, "433.92 MHz"),
        ("dut.inductance_h", np.float64(5e-8), "50 nH"),
        ("dut.inductor_q", np.inf, "lossless"),
        ("fixture.shunt_ohm", None, "none"),
        ("matching.centre", 61 - 2.5e-1j, "61-0.25j ohm"),
        ("matching.centre_ohm", 61, "61 ohm"),
        ("matching.device_port", 2, "2"),
        ("two_port.ports", (2, 1), "2,1"),
        ("two_port.z", np.array([[50, 1j], [30, 60]]), '[[50, "1j"], [30, 60]]'),
        ("two_port.touchstone", pathlib.Path("data/isolator.s2p"), "data/isolator.s2p"),
    ],
)
def test_a_value_means_what_its_text_means(name, value, text):
    key = rollett.keys().reset_index().set_index("column")["key"].get(name, name)
    assert Scenario(set={name: value}).to_toml() == Scenario(set={key: text}).to_toml()


@pytest.mark.parametrize(
    "values",
    [
        np.array([1e8, 2e8]),
        np.array([1e8, 0, 2e8], np.float32)[::2],
        range(10**8, 3 * 10**8, 10**8),
        pd.Series([1e8, 2e8], index=[7, 3]),
        iter([1e8, 2e8]),
        skrf.Frequency(100, 200, 2, "MHz"),
    ],
)
def test_an_axis_is_any_sequence(values):
    table = rollett.simulate(Scenario(), sweep={"frequency_hz": values})
    assert table["frequency_hz"].tolist() == [1e8, 2e8]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"set": {"meter.noise": 0.3}}, "ambiguous"),
        ({"sweep": {"meter.noise": np.array([0.1, 0.2])}}, "ambiguous"),
        ({"set": {"meter.noize": "1 %"}}, "did you mean meter.noise"),
        ({"set": {"dut.package": 402}}, 'did you mean "0402"'),
        ({"set": {"meter.noise_pct": np.nan}}, "out of range"),
        ({"set": {"meter.noise_pct": "1 %"}}, "plain numbers"),
        ({"set": {"meter.noise_pct": [1, 2]}}, "under sweep"),
        ({"set": {"meter.noise_pct": 1}, "sweep": {"meter.noise": "1%,2%"}}, "given twice"),
        ({"sweep": {"meter.noise_pct": 1}}, "under set"),
        ({"sweep": {"meter.noise_pct": []}}, "empty"),
        ({"sweep": {"meter.noise_pct": {1, 2}}}, "no order"),
        ({"sweep": {"meter.noise_pct": np.ones((2, 2))}}, "flat list"),
        ({"preset": "best"}, "paper, bench, improved"),
        ({"scenario": "data/corner.toml", "preset": "bench"}, "keep one"),
        ({"trials": -1}, "out of range"),
        ({"trials": 2.5}, "whole number"),
        ({"threads": 0}, "1 to 1024"),
    ],
)
def test_bad_input_is_a_value_error_with_a_remedy(options, words):
    with pytest.raises(ValueError, match=words) as refused:
        rollett.sweep(**options)
    assert isinstance(refused.value, InputError)
    assert "\n  help: " in str(refused.value)


@pytest.mark.parametrize(
    "options",
    [
        {"scenario": {"meter.noise": "1 %"}},
        {"set": "meter.noise=1%"},
        {"set": {1: 2}},
        {"set": {"meter.averages": True}},
        {"set": {"meter": {"noise": "1 %"}}},
    ],
)
def test_a_wrong_type_is_a_type_error(options):
    with pytest.raises(TypeError):
        rollett.sweep(**options)


def test_errors_and_warnings_are_the_commands(command, desk):
    (desk / "bad.toml").write_text('[meter]\nnoise = "3 volts"\n')
    with pytest.raises(InputError) as refused:
        rollett.sweep("bad.toml")
    assert command.run("sweep bad.toml").stderr == f"error: {refused.value}\n"
    with pytest.raises(OSError, match="cannot read absent.toml"):
        rollett.sweep("absent.toml")

    with pytest.warns(RollettWarning) as issued:
        rollett.sweep("data/corner.toml", set={"frequency": 1000}, trials=500)
    printed = command.run("sweep data/corner.toml --set frequency=1000 --trials 500").stderr
    assert printed == "".join(f"warning: {warning.message}\n" for warning in issued)
    assert {warning.filename for warning in issued} == {__file__}


def test_a_study_leaves_its_scenario_as_it_was():
    scenario = Scenario.from_toml('[meter]\nnoise = "0.2 %"')
    rollett.sweep(scenario, set={"meter.noise": "1 %"}, trials=500)
    assert (scenario["meter.noise_pct"], scenario["run.trials"]) == (0.2, 100_000)


def readings(two_port, **keys):
    return rollett.simulate(Scenario(), set={"two_port.touchstone": two_port} | keys, exact=True)


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
def test_a_network_acts_as_its_file_at_any_reference(waves, desk):
    network, before = skrf.Network("data/isolator.s2p"), set(desk.rglob("*"))
    network.renormalize([30 + 10j, 75 - 20j], s_def=waves)
    pd.testing.assert_frame_equal(
        readings(network), readings("data/isolator.s2p"), rtol=1e-9, atol=0
    )
    assert set(desk.rglob("*")) == before


def test_networks_are_parts_and_axes():
    media = skrf.media.DefinedGammaZ0(skrf.Frequency(1, 1, 1, "GHz"))
    parts = {"one-port": media.resistor(20) ** media.short(), "series": media.resistor(33)}
    for name, part in parts.items():
        part.name = name
    table = rollett.simulate(Scenario(), sweep={"dut.touchstone": parts.values()}, exact=True)
    assert table["dut.touchstone"].tolist() == list(parts)
    assert table["actual_ohm"].tolist() == pytest.approx([20, 33], rel=1e-9)


def test_a_network_that_is_not_finite_is_refused():
    network = skrf.Network("data/isolator.s2p")
    network.s[2, 0, 0] = np.nan
    with pytest.raises(InputError, match="isolator:3"):
        readings(network)


def test_the_command_repeats_what_was_saved_with_a_network(command, desk):
    network = skrf.Network("data/isolator.s2p")
    scenario = Scenario(
        set={"two_port.touchstone": network, "meter.noise": "0.3 %", "run.trials": 500}
    )
    found = rollett.verify(scenario)
    found.save("report")
    scenario.save("data/rig.toml")
    for path in ["report/scenario.toml", "data/rig.toml"]:
        command.agrees(f"sweep {path}", found.results)


def test_scikit_rf_is_optional():
    script = "import sys; sys.modules['skrf'] = None; import rollett; rollett.simulate()"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_swept_networks_are_told_apart():
    def swept(networks):
        table = rollett.sweep("data/corner.toml", sweep={key: networks}, trials=100)
        return table[key].tolist()

    key, isolator = "two_port.touchstone", skrf.Network("data/isolator.s2p")
    twins = [isolator, isolator.copy()]
    assert swept(twins) == swept(skrf.networkSet.NetworkSet(twins))
    assert swept(twins) == ["isolator (1)", "isolator (2)"]
    assert swept(dict(zip("ab", twins))) == ["a", "b"]


def test_a_third_port_that_does_not_end_in_50_ohms_draws_a_warning():
    circulator = skrf.Network("data/circulator.s3p")
    circulator.renormalize(75)
    with pytest.warns(rollett.RollettWarning, match="port 3 ends in its reference of 75"):
        rollett.simulate(
            rollett.Scenario(set={"two_port.touchstone": circulator, "frequency": 5e8})
        )


def test_odd_arrays_and_sizes():
    rig = rollett.Scenario()
    averages = rollett.simulate(
        rig, set={"meter.noise": "0.1 %"}, sweep={"meter.averages": np.geomspace(1, 64, 7)}
    )["meter.averages"]
    assert averages.tolist() == [1, 2, 4, 8, 16, 32, 64]
    with pytest.raises(rollett.InputError, match="masked"):
        rig.replace(sweep={"meter.noise_pct": np.ma.masked_invalid([0.5, np.nan])})
    with pytest.raises(rollett.InputError, match="144,000,000 rows"):
        rollett.simulate(trials=100_000)


def test_a_range_in_decibels_is_sampled_evenly_in_decibels():
    found = rollett.compare(
        "data/corner.toml", vary={"two_port.vswr": ("10 dB", "30 dB")}, samples=64, trials=100
    )
    vswr = found["two_port.vswr"]
    return_loss = -20 * np.log10((vswr - 1) / (vswr + 1))
    # 64 points of a Sobol sequence put 16 into each quarter of the range.
    counts, _ = np.histogram(return_loss, bins=4, range=(9.99, 30.01))
    assert np.abs(counts - 16).max() <= 1


def test_an_argument_that_replaces_another_says_so():
    with pytest.warns(rollett.RollettWarning, match="run.trials under set is not used"):
        found = rollett.sweep("data/corner.toml", set={"run.trials": 50}, trials=100)
    assert found["trials"].tolist() == [100]
