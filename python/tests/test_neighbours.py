"""Tables, quantities and networks as other libraries hold them."""

import numpy as np
import pandas as pd
import pytest
import skrf

import rollett
from rollett import InputError, RollettWarning, Scenario

# The readings of 22 Ω under 10 mW and a standard of 50 Ω, to five digits.
MILLIWATTS = {"p1x": 5.9488, "p10": 4.4544, "p1": 8.0862}
MILLIWATTS |= {"p2x": 0.074955, "p20": 0.056125, "p2": 0.10189}
BENCH = {"power": "10 mW", "standard": "50 ohm"}


def assert_22_ohms(readings, **options):
    table = rollett.estimate(readings, **BENCH | options)
    assert table["re_z_ohm"].tolist() == pytest.approx([22], rel=5e-4)
    return table


@pytest.fixture(params=["pint", "astropy"])
def quantity(request):
    if request.param == "pint":
        return pytest.importorskip("pint").Quantity
    units = pytest.importorskip("astropy.units")
    return lambda number, unit: units.Quantity(number, unit.replace("ohm", "Ohm"))


def test_other_tables_are_read_as_a_data_frame_is():
    polars = pytest.importorskip("polars")
    columns = {"part": ["0402"]} | {name: [value] for name, value in MILLIWATTS.items()}
    frame = polars.DataFrame(columns)
    records = pd.DataFrame(columns).to_records(index=False)
    for table in [frame, frame.lazy(), columns, frame.to_dicts(), records]:
        assert assert_22_ohms(table, unit="mW")["part"].tolist() == ["0402"]
    designs = polars.DataFrame({"design": ["fine"], "meter.noise_pct": [0.2]})
    compared = rollett.compare(Scenario(set={"dut.resistance": 10}), designs=designs)
    assert compared["meter.noise_pct"].tolist() == [0.2]


@pytest.mark.parametrize(
    "levels",
    [
        lambda name: (name, "mW"),
        lambda name: ("mW", name),
        lambda name: ("Power (mW)", name),
        lambda name: ("bench", name, "milliwatt"),
    ],
)
def test_columns_may_have_levels(levels):
    log = pd.DataFrame({levels(name): [value] for name, value in MILLIWATTS.items()})
    log[("part",) + ("",) * (log.columns.nlevels - 1)] = "R7"
    assert assert_22_ohms(log, group="part")["part"].tolist() == ["R7"]


def test_a_key_may_be_split_over_two_levels():
    designs = pd.DataFrame({("design", ""): ["fine"], ("meter", "noise"): ["0.2 %"]})
    compared = rollett.compare(Scenario(set={"dut.resistance": 10}), designs=designs)
    assert compared["meter.noise_pct"].tolist() == [0.2]


def test_a_quantity_keeps_its_unit(quantity):
    values = {"frequency": quantity(2, "GHz"), "meter.noise": quantity(0.3, "percent")}
    sweep = {"dut.resistance": quantity(np.array([0.01, 0.02]), "kohm")}
    scenario = Scenario(set=values, sweep=sweep)
    assert (scenario["frequency_hz"], scenario["meter.noise_pct"]) == (2e9, 0.3)
    assert rollett.simulate(scenario, trials=1)["dut.resistance_ohm"].tolist() == [10, 20]
    with pytest.raises(InputError, match="does not fit"):
        Scenario(set={"frequency": quantity(2, "mW")})

    columns = {name: quantity(np.array([1e3 * value]), "uW") for name, value in MILLIWATTS.items()}
    assert_22_ohms(columns, unit="mW", power=quantity(10, "mW"), standard=quantity(0.05, "kohm"))


def test_single_precision_keeps_its_decimals():
    levels = {name: [10 * np.log10(value)] for name, value in MILLIWATTS.items()}
    log = pd.DataFrame(levels | {"p20": [-99.99]}, dtype="float32")
    with pytest.warns(RollettWarning, match='"-99.99" is an instrument\'s code'):
        assert rollett.estimate(log, unit="dBm", **BENCH)["re_z_ohm"].isna().all()
    assert Scenario(set={"frequency_hz": np.float32(4.1e9)})["frequency_hz"] == 4.1e9


def test_labels_that_differ_only_as_text_stay_text(root):
    log = root / "tests/fixtures/misread/number-like-labels.csv"
    assert rollett.estimate(log, group="board")["board"].tolist() == ["1.1", "1.10"]


def test_a_network_covers_the_edge_of_its_band(root):
    edge = skrf.Network(root / "tests/fixtures/misread/edge.s2p")
    assert edge.f[-1] < 4.1e9
    values = {"two_port.touchstone": edge, "frequency": "4.1 GHz", "dut.resistance": 10}
    assert len(rollett.simulate(rollett.Scenario(set=values), trials=1)) == 1


def test_a_mixed_mode_network_is_refused():
    through = np.kron([[0, 0.9], [0.9, 0]], np.eye(2))
    network = skrf.Network(frequency=skrf.Frequency(1, 1, 1, "GHz"), s=[through], z0=50)
    network.se2gmm(p=2)
    with pytest.raises(InputError, match="mixed-mode"):
        rollett.inspect(network)
