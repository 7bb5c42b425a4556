"""Designs, and `compare`."""

import pandas as pd
import pytest
import skrf

import rollett

pytestmark = pytest.mark.filterwarnings("ignore::rollett.RollettWarning")

FILE = "data/candidates.csv"
OPTIONS = {"set": {"frequency": "1 GHz", "dut.inductance": "50 nH"}, "trials": 1000}
FLAGS = "--set frequency=1GHz --set dut.inductance=50nH --trials 1000"


def test_designs_from_a_file_or_a_frame(command):
    for designs in [FILE, pd.read_csv(FILE), pd.read_csv(FILE, index_col="design")]:
        table = rollett.compare(preset="improved", designs=designs, cost="price", **OPTIONS)
        line = f"compare --preset improved --designs {FILE} --cost price {FLAGS}"
        assert command.agrees(line, table).stderr.endswith(table.attrs["summary"] + "\n")
        holding = table[table["verdict"] == "holds"].set_index("design")
        assert table.attrs["cheapest"] == holding["price"].idxmin()
    assert table["price"].dtype == "int64"
    assert "spare parts" in rollett.plot(table).to_svg()


def test_designs_are_an_axis_of_a_sweep(command):
    designs = pd.DataFrame({"design": ["007", "8"], "meter.noise_pct": [0.1, None]})
    designs["dut.package"], designs["lot"] = ["0402", "0603"], ["1", "2"]
    designs.to_csv("designs.csv", index=False)
    table = rollett.sweep(designs=designs, **OPTIONS)
    command.agrees(f"sweep --designs designs.csv {FLAGS}", table)
    assert table["design"].unique().tolist() == ["007", "8"]
    assert table["lot"].unique().tolist() == ["1", "2"]


def test_sampled_designs(command):
    vary = {"meter.noise": "0.1%..1%:log", "standard.tolerance_pct": (0, 2)}
    flags = f"--vary meter.noise=0.1%..1%:log --vary standard.tolerance=0%..2% --samples 8 {FLAGS}"
    command.agrees(f"compare {flags}", rollett.compare(vary=vary, samples=8, **OPTIONS))
    sampled = rollett.Scenario.preset("paper").sample(vary, 8)
    command.agrees(f"sweep {flags}", rollett.sweep(sampled, **OPTIONS))


def test_scenarios_and_their_names(command):
    command.agrees(f"compare {FLAGS}", rollett.compare(**OPTIONS))
    mine = rollett.Scenario(set={"meter.noise": "1 %"})
    for scenarios, names in [
        (["data/corner.toml", mine], ["data/corner.toml", "scenario 2", "bench"]),
        ({"mine": mine}, ["mine", "bench"]),
    ]:
        assert rollett.compare(scenarios, preset="bench", **OPTIONS)["design"].tolist() == names


ONE_NETWORK = pd.Series([0]).map(lambda _: skrf.Network(f=[1], f_unit="GHz", s=[0.5]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"designs": pd.DataFrame({"meter.noise": [0.3]})}, "ambiguous"),
        ({"designs": pd.DataFrame({"meter.floor_w": [0], "meter.noize": ["1 %"]})}, "meter.noise"),
        ({"designs": pd.DataFrame({"dut.touchstone": ONE_NETWORK})}, "networks"),
        ({"designs": FILE, "cost": "prize"}, "price"),
        ({"samples": 8}, "give both"),
        ({"vary": {"meter.noise_pct": (1, 2, 3)}, "samples": 8}, "not a range"),
        ({"scenarios": []}, "scenario"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(rollett.InputError, match=words):
        rollett.compare(**options, **OPTIONS)


def test_every_row_is_a_design_and_an_index_of_labels_names_it():
    designs = pd.DataFrame({"meter.noise_pct": [0.1, None, 0.2]})
    assert rollett.compare(designs=designs, **OPTIONS)["design"].tolist() == ["1", "2", "3"]
    table = rollett.compare(designs=designs.set_axis(["fine", "own", "plain"]), **OPTIONS)
    assert table.set_index("design")["meter.noise_pct"].to_dict() == {
        "fine": 0.1,
        "own": 0.3,
        "plain": 0.2,
    }
