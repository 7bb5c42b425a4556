"""A unit or a missing value survives every way in, from each library that holds one."""

import astropy.table
import astropy.units
import dask.array
import numpy as np
import pandas as pd
import pint
import pint_pandas
import pint_xarray
import polars
import pyarrow
import pytest
import xarray
from astropy.utils.masked import Masked

import rollett
from rollett import InputError, RollettWarning, Scenario

pytestmark = pytest.mark.filterwarnings("ignore:the value given for .* has no effect")

# The readings of 22 Ω under 10 mW and a standard of 50 Ω, to five digits.
MILLIWATTS = {"p1x": 5.9488, "p10": 4.4544, "p1": 8.0862}
MILLIWATTS |= {"p2x": 0.074955, "p20": 0.056125, "p2": 0.10189}
BENCH = {"unit": "mW", "power": "10 mW", "standard": "50 ohm"}
RIG = Scenario(set={"dut.resistance": "10 ohm", "fixture.shunt": "9 kohm", "run.trials": 200})
SECOND = [False, True]


def astropy_quantity(numbers, unit):
    return astropy.units.Quantity(numbers, unit.replace("ohm", "Ohm"))


def pint_series(numbers, unit):
    return pd.Series(numbers, dtype=pint_pandas.PintType(unit))


def data_array(numbers, unit):
    return xarray.DataArray(numbers, dims="row", attrs={"units": unit})


WITH_UNIT = {
    "astropy Column": lambda *given: astropy.table.Column(astropy_quantity(*given)),
    "astropy MaskedColumn": lambda *given: astropy.table.MaskedColumn(astropy_quantity(*given)),
    "astropy Masked": lambda *given: Masked(astropy_quantity(*given)),
    "astropy in a list": lambda *given: list(astropy_quantity(*given)),
    "astropy masked by NumPy": lambda *given: np.ma.masked_array(astropy_quantity(*given)),
    "astropy in a Series": lambda *given: pd.Series(astropy_quantity(*given)),
    "astropy in Dask": lambda *given: dask.array.from_array(
        astropy_quantity(*given), asarray=False
    ),
    "xarray of objects": lambda n, unit: data_array(np.array(n, dtype=object), unit),
    "xarray of text": lambda n, unit: data_array(np.array(n).astype(str), unit),
    "pint-pandas": pint_series,
    "pint-pandas Index": lambda *given: pd.Index(pint_series(*given)),
    "xarray": data_array,
    "xarray of pint": lambda n, unit: xarray.DataArray(pint.Quantity(n, unit), dims="row"),
    "pint-xarray": lambda *given: data_array(*given).pint.quantify(
        unit_registry=pint_xarray.unit_registry
    ),
}

# Each hides the second of two values.
WITH_GAP = {
    "NumPy": lambda pair: np.ma.masked_array(pair, SECOND),
    "NumPy in a list": lambda pair: list(np.ma.masked_array(pair, SECOND)),
    "astropy MaskedColumn": lambda pair: astropy.table.MaskedColumn(pair, mask=SECOND),
    "astropy Masked": lambda pair: Masked(np.array(pair), mask=SECOND),
    "Dask": lambda pair: dask.array.from_array(np.ma.masked_array(pair, SECOND)),
    "Arrow": lambda pair: pyarrow.array([pair[0], None]),
    "Arrow in a list": lambda pair: [pair[0], pyarrow.array([pair[0], None])[1]],
    "Arrow dictionary": lambda pair: pyarrow.chunked_array([[pair[0], None]]).dictionary_encode(),
    "polars": lambda pair: polars.Series([pair[0], None]),
    "polars categorical": lambda pair: polars.Series(
        [str(pair[0]), None], dtype=polars.Categorical
    ),
    "pandas nullable": lambda pair: pd.Series([pair[0], None]).convert_dtypes(),
    "pandas categorical": lambda pair: pd.Series([pair[0], None], dtype="category"),
}

WITH_UNIT_AND_GAP = {
    "astropy Masked": lambda *given: Masked(astropy_quantity(*given), mask=SECOND),
    "astropy MaskedColumn": lambda *given: astropy.table.MaskedColumn(
        astropy_quantity(*given), mask=SECOND
    ),
    "pint": lambda pair, unit: pint.Quantity(np.ma.masked_array(pair, SECOND), unit),
    "pint of Dask": lambda pair, unit: pint.Quantity(WITH_GAP["Dask"](pair), unit),
    "xarray of objects": lambda pair, unit: data_array(np.array([pair[0], None]), unit),
    "pint-pandas": lambda pair, unit: pint_series([pair[0], None], unit),
    "xarray": lambda pair, unit: data_array([pair[0], np.nan], unit),
}


def each(makers):
    return pytest.mark.parametrize("make", makers.values(), ids=makers)


def shunts(scenario=RIG, **options):
    return rollett.sweep(scenario, **options)["fixture.shunt_ohm"].tolist()


def log(**changes):
    return {name: [value] * 2 for name, value in MILLIWATTS.items()} | changes


def assert_second_has_no_estimate(readings):
    with pytest.warns(RollettWarning, match="p1x"):
        found = rollett.estimate(readings, **BENCH)["re_z_ohm"].tolist()
    assert found == pytest.approx([22, np.nan], rel=5e-4, nan_ok=True)


@each(WITH_UNIT)
def test_a_unit_is_used(make):
    kilohms = make([1.0, 2.5], "kohm")
    for name in ["fixture.shunt", "fixture.shunt_ohm"]:
        assert shunts(sweep={name: kilohms}) == [1000, 2500]
        assert shunts(designs={name: kilohms}) == [1000, 2500]
    sampled = shunts(RIG.sample({"fixture.shunt": kilohms}, 4))
    assert min(sampled) >= 1000 and max(sampled) <= 2500
    found = rollett.estimate(log(p1x=make([5948.8] * 2, "uW")), **BENCH)
    assert found["re_z_ohm"].tolist() == pytest.approx([22, 22], rel=5e-4)
    with pytest.raises(InputError, match="does not fit"):
        shunts(sweep={"fixture.shunt": make([1.0, 2.0], "mW")})


@each(WITH_GAP)
@pytest.mark.parametrize("pair", [[1000.0, 2500.0], [1000, 2500], ["1 kohm", "2.5 kohm"]])
def test_a_missing_value_keeps_a_designs_default_and_is_refused_in_a_sweep(make, pair):
    assert shunts(designs={"fixture.shunt": make(pair)}) == [1000, 9000]
    with pytest.raises(InputError, match="masked or missing"):
        shunts(sweep={"fixture.shunt": make(pair)})


@each(WITH_GAP)
def test_a_missing_reading_gives_no_estimate(make):
    assert_second_has_no_estimate(log(p1x=make([5.9488] * 2)))


@each(WITH_UNIT_AND_GAP)
def test_a_quantity_may_be_missing(make):
    kilohms = make([1.0, 2.5], "kohm")
    assert shunts(designs={"fixture.shunt": kilohms}) == [1000, 9000]
    assert shunts(designs=[{"fixture.shunt": kilohms[1]}]) == [9000]
    assert_second_has_no_estimate(log(p1x=make([5948.8] * 2, "uW")))
    for options in [{"sweep": {"fixture.shunt": kilohms}}, {"set": {"fixture.shunt": kilohms[1]}}]:
        with pytest.raises(InputError, match="missing|nan"):
            shunts(**options)


def test_whole_tables_keep_their_gaps():
    power = astropy.table.MaskedColumn([5948.8] * 2, mask=SECOND, unit="uW")
    part = astropy.table.MaskedColumn([b"R1", b"R2"], mask=SECOND)
    for kind in [astropy.table.Table, astropy.table.QTable]:
        assert_second_has_no_estimate(kind(log(p1x=power)))
        parts = rollett.estimate(kind(log(part=part)), **BENCH)["part"]
        assert parts[0] == "R1" and pd.isna(parts[1])
    assert_second_has_no_estimate(pyarrow.table(log(p1x=WITH_GAP["Arrow dictionary"]([5.9488]))))
    assert_second_has_no_estimate([MILLIWATTS, MILLIWATTS | {"p1x": np.ma.masked}])


@pytest.mark.parametrize("convert", [lambda data: data, lambda data: data.pint.quantify()])
def test_a_dataset_keeps_the_units_of_its_variables_and_coordinates(convert):
    microwatts = {name: data_array([1e3 * value], "uW") for name, value in MILLIWATTS.items()}
    readings = convert(xarray.Dataset(microwatts, {"row": ["R7"]}))
    found = rollett.estimate(readings, **BENCH)["re_z_ohm"]
    assert found.to_dict() == {"R7": pytest.approx(22, rel=5e-4)}

    axis = ("fixture.shunt", [1.0, 2.5], {"units": "kohm"})
    noise = ("fixture.shunt", [0.1, 0.2], {"units": "percent"})
    designs = convert(xarray.Dataset({"meter.noise": noise}, {"fixture.shunt": axis}))
    table = rollett.sweep(RIG, designs=designs)
    assert table[["fixture.shunt_ohm", "meter.noise_pct"]].values.tolist() == [
        [1000, 0.1],
        [2500, 0.2],
    ]
    assert shunts(sweep={"fixture.shunt": designs["fixture.shunt"]}) == [1000, 2500]
    assert RIG.replace(set={"meter.noise": designs["meter.noise"][1]})["meter.noise_pct"] == 0.2


def test_a_unit_that_cannot_be_carried_over_is_refused():
    class Other(np.ndarray):
        units = "kohm"

    for values in [np.ones(2).view(Other), astropy.table.Column([1, 2], unit="100 Ohm")]:
        for way in ["sweep", "designs"]:
            with pytest.raises(InputError, match="kohm|100 Ohm"):
                shunts(**{way: {"fixture.shunt": values}})
    ratio = pint.Quantity([0.003], "")
    for name in ["meter.noise_pct", "meter.noise, %", "Meter.Noise (percent)", "matching.loss"]:
        with pytest.raises(InputError, match="dimensionless"):
            shunts(designs={name: ratio})
    with pytest.raises(InputError, match="convert it to dB"):
        shunts(set={"two_port.isolation": (100 * astropy.units.mW) / astropy.units.mW})
    # As text, "1 m" and "1 K" are 1 mΩ and 1 kΩ.
    for unit in ["m", "K"]:
        with pytest.raises(InputError, match="does not fit"):
            shunts(sweep={"fixture.shunt": astropy_quantity([1, 2], unit)})


def test_levels_in_dbm_are_understood():
    levels = [np.array([10.0]) * astropy.units.dB(astropy.units.mW), pint.Quantity([10.0], "dBm")]
    for level in levels:
        table = rollett.sweep(RIG, sweep={"generator.power": level})
        assert table["generator.power_w"].tolist() == pytest.approx([0.01])


def test_results_keep_their_units_and_gaps_or_are_refused():
    results = rollett.compare(RIG.sample({"meter.noise": "0.1%..1%"}, 32))
    masked = astropy.table.QTable.from_pandas(results)
    masked["bound_pct"] = Masked(results["bound_pct"].to_numpy(), mask=np.arange(32) == 1)
    with pytest.raises(InputError, match="bound_pct is empty in row 2"):
        rollett.influence(masked)
    noises = pint_series(1e4 * results["meter.noise_pct"], "ppm")
    with pytest.raises(InputError, match="holds quantities in ppm"):
        rollett.plot(results.assign(**{"meter.noise_pct": noises}))
    ends = astropy.table.Column([0.2, 0.4], unit="%")
    drawn = [rollett.plot(results, "meter.noise", x_range=x) for x in (ends, "0.2 %..0.4 %")]
    assert drawn[0].to_svg() == drawn[1].to_svg()
