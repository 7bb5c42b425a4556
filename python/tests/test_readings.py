"""`estimate` and `inspect`, from files and from memory."""

import numpy as np
import pandas as pd
import pytest
import skrf

import rollett

CORNER = "data/corner.toml"


@pytest.fixture
def log():
    """Three repeats each of two parts."""
    readings = rollett.simulate(CORNER, sweep={"dut.resistance": "10,22"}, trials=3)
    readings.insert(0, "part", np.repeat(["0402", "007"], 3))
    return readings.drop(columns="dut.resistance_ohm")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"scenario": CORNER}, f"--scenario {CORNER}"),
        (
            {"scenario": CORNER, "group": "part", "nominal": 10, "tolerance": "5 %"},
            f"--scenario {CORNER} --group part --nominal 10 --tolerance 5%",
        ),
    ],
)
def test_a_frame_and_its_file_give_what_the_command_gives(command, log, options, flags):
    log.to_csv("log.csv", index=False)
    for readings in [log, "log.csv"]:
        table = rollett.estimate(readings, **options)
        command.agrees(f"estimate log.csv {flags}", table)
        assert table["part"].unique().tolist() == ["0402", "007"]


def test_a_file_s_numbers_pass_through_as_numbers(log):
    log.to_csv("log.csv", index=False)
    table = rollett.estimate("log.csv")
    pd.testing.assert_frame_equal(table[["trial", "actual_ohm"]], log[["trial", "actual_ohm"]])


def test_the_index_and_other_columns_come_back_as_they_were(log):
    log["when"] = pd.date_range("2026-01-01", periods=6, tz="UTC")
    log["lot"], log["serial"] = pd.Categorical(list("aabbcc")), 2**60 + np.arange(6)
    for given in [log.iloc[::-2], log.set_index("part"), log.set_index(["lot", "trial"])]:
        table = rollett.estimate(given)
        kept = given.columns.intersection(["part", "when", "lot", "serial", "trial"])
        pd.testing.assert_frame_equal(table[kept], given[kept])
        assert table["re_z_ohm"].tolist() == pytest.approx(given["actual_ohm"].tolist(), rel=0.1)
        table.reset_index()
    assert rollett.estimate(log, group="serial")["n"].tolist() == [1] * 6
    assert rollett.estimate(log.set_index("lot"), group="lot")["n"].tolist() == [2] * 3


def test_own_names_units_and_mixed_cells(log):
    powers = log.filter(regex="^p[12]")
    levels = (10 * np.log10(powers) + 30).rename(columns=lambda name: name.removesuffix("_w"))
    levels = levels.rename(columns={"p1x": "Fwd DUT"}).astype({"p1": object})
    levels.loc[0, "p1"] = f"{powers.loc[0, 'p1_w']} W".replace(".", ",")
    options = {"unit": "dBm", "power": "10 mW", "standard": log["r0_ohm"][0], "decimal": "comma"}
    found = rollett.estimate(levels, columns={"p1x": "Fwd DUT"}, **options)["re_z_ohm"]
    assert found.tolist() == pytest.approx(rollett.estimate(log)["re_z_ohm"].tolist(), rel=1e-9)


def test_a_missing_reading_keeps_its_row(log):
    log.loc[1, "p2_w"] = np.nan
    with pytest.warns(rollett.RollettWarning):
        table = rollett.estimate(log)
    assert table["re_z_ohm"].isna().tolist() == [False, True, False, False, False, False]
    assert "p2" in table["note"][1]
    with pytest.raises(rollett.InputError, match="p2"):
        rollett.estimate(log.drop(columns="p2_w"))


@pytest.mark.filterwarnings("ignore::rollett.RollettWarning")
@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("isolator.s2p", {}, ""),
        ("circulator.s3p", {"ports": (2, 3)}, "--ports 2,3"),
        ("tuner.tun", {"device_port": 2}, "--device-port 2"),
    ],
)
def test_inspect_a_file(command, name, options, flags):
    table = rollett.inspect(f"data/{name}", **options)
    done = command.agrees(f"inspect data/{name} {flags}", table)
    assert done.stderr.endswith(table.attrs["summary"] + "\n")


def test_inspect_a_network():
    network = skrf.Network("data/isolator.s2p")
    table = rollett.inspect(network)
    assert table["k"].tolist() == pytest.approx(network.stability.tolist(), rel=1e-9)
    assert table.attrs["floor_w"] == pytest.approx(
        rollett.inspect("data/isolator.s2p").attrs["floor_w"], rel=1e-6
    )
    with pytest.raises(rollett.InputError, match="counted from 1"):
        rollett.inspect(network, ports=(0, 1))


def test_results_keep_their_rows_past_an_empty_one():
    parts = rollett.simulate(CORNER, sweep={"dut.resistance": [10, 22, 47]}, exact=True)
    log = parts.set_axis([0, 2, 3]).reindex(range(4))
    log["found"] = rollett.estimate(log)["re_z_ohm"]
    assert log["found"].tolist() == pytest.approx([10, np.nan, 22, 47], nan_ok=True)
