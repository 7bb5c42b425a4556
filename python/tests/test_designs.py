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


def test_designs_as_dicts_and_lists_are_their_table():
    table = pd.DataFrame({"design": ["a", "b"], "meter.noise_pct": [0.1, None], "price": [9, 2]})
    expected = rollett.compare(designs=table, cost="price", **OPTIONS)
    rows = {"a": {"meter.noise_pct": 0.1, "price": 9}, "b": {"price": 2}}
    listed = [{"design": name, **row} for name, row in rows.items()]
    for designs in [table.to_dict("list"), rows, listed]:
        found = rollett.compare(designs=designs, cost="price", **OPTIONS)
        pd.testing.assert_frame_equal(found, expected)
    one = rollett.compare(designs={"meter.noise": "0.1 %", "matching.centre": 50 + 0j}, **OPTIONS)
    assert one["bound_pct"].tolist() == [expected["bound_pct"][0]]


def test_a_design_holds_a_network():
    isolator = skrf.Network("data/isolator.s2p")
    parts = [isolator, isolator**isolator, "data/isolator.s2p", isolator]
    alone = [OPTIONS | {"set": OPTIONS["set"] | {"two_port.touchstone": own}} for own in parts]
    expected = [rollett.compare(preset="paper", **own)["bound_pct"][0] for own in alone]
    assert expected[0] != expected[1]
    for designs in [
        {"two_port.touchstone": parts},
        [{"two_port.touchstone": own} for own in parts],
        pd.DataFrame({"two_port.touchstone": pd.Series(range(4)).map(parts.__getitem__)}),
    ]:
        table = rollett.compare(designs=designs, **OPTIONS)
        assert table["bound_pct"].tolist() == expected
        assert table["two_port.touchstone"].nunique() == 3


def test_a_list_of_tables_is_crossed(command):
    meters = pd.DataFrame({"meter.noise_pct": [0.1, 0.5], "price": [900, 300]})
    standards = {"design": ["fine", "plain"], "standard.tolerance_pct": [0.1, 2], "price": [40, 5]}
    meters.to_csv("meters.csv", index=False)
    pd.DataFrame(standards).to_csv("standards.csv", index=False)
    line = f"compare --designs meters.csv --designs standards.csv --cost price {FLAGS}"
    for designs in [[meters, standards], ["meters.csv", "standards.csv"]]:
        table = rollett.compare(designs=designs, cost="price", **OPTIONS)
        command.agrees(line, table)
        assert table["price"].tolist() == [940, 905, 340, 305]


def test_a_study_its_folder_and_its_influence(command, desk):
    study = rollett.Scenario.from_toml("""
        preset = "improved"
        cost = "resonator.q"
        [vary]
        samples = 24
        "meter.noise" = { from = "0.1 %", to = "3 %", scale = "log" }
        "resonator.q" = { from = 10, to = 500 }
    """)
    table = rollett.compare(study, out="study", **OPTIONS)
    holding = table[table["verdict"] == "holds"].set_index("design")
    assert table.attrs["cheapest"] == holding["resonator.q"].idxmin()
    command.agrees("compare study/scenario.toml", table)
    found = rollett.influence(table, study, **OPTIONS)
    assert command.agrees("influence study/results.csv", found).stdout == (
        (desk / "study/influence.csv").read_text("utf-8")
    )
    pd.testing.assert_frame_equal(rollett.influence("study/results.csv"), found)
    assert found.set_index("key")["keep_from"]["meter.noise"] == "0.1 %"
    assert rollett.influence(table)["keep_from"].eq("").all()
    with pytest.raises(rollett.InputError, match="no scenario to change"):
        rollett.influence(table, **OPTIONS)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"designs": pd.DataFrame({"meter.noise": [0.3]})}, "ambiguous"),
        ({"designs": pd.DataFrame({"meter.floor_w": [0], "meter.noize": ["1 %"]})}, "meter.noise"),
        ({"designs": {"meter.floor": [skrf.Network(f=[1], f_unit="GHz", s=[0.5])]}}, "a network"),
        ({"designs": {"meter.noise_pct": [1, 2], "price": [1]}}, "differ in length"),
        ({"designs": {"meter.noise_pct": [1, 2], "price": 1}}, "beside single values"),
        ({"designs": []}, "design"),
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
