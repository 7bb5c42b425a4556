"""Pickles, and studies on multiprocessing, joblib and Dask."""

import gc
import multiprocessing
import pickle
import shutil
import warnings
from pathlib import Path

import joblib
import pandas as pd
import pytest
import skrf
from distributed import Client, LocalCluster

import rollett

pytestmark = pytest.mark.filterwarnings("ignore::rollett.RollettWarning")

POINT = {"frequency": "450 MHz", "dut.package": "0402", "dut.inductance": "20 nH"}


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))


def files_of(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.fixture
def rig():
    network = skrf.Network("data/isolator.s2p")
    changes = POINT | {"two_port.touchstone": network, "run.trials": 500}
    return rollett.Scenario.preset("improved").replace(set=changes)


def test_a_scenario_in_memory_is_pickled_exactly(rig):
    isolator = skrf.Network("data/isolator.s2p")
    designs = pd.DataFrame({"meter.noise_pct": [0.1, 0.4], "price": [9, 2]})
    scenarios = [
        rollett.Scenario(),
        rig,
        rig.replace(sweep={"two_port.touchstone": [isolator, isolator**isolator]}),
        rig.replace(designs=designs),
        rig.sample({"meter.noise": "0.1%..1%:log"}, 4),
    ]
    designs.iloc[0, 0] = 7  # The scenario has its own copy.
    for scenario in scenarios:
        copy = through_pickle(through_pickle(scenario))
        assert copy.to_toml() == scenario.to_toml()
        assert copy["two_port.touchstone"] == scenario["two_port.touchstone"]
        pd.testing.assert_frame_equal(
            rollett.sweep(copy), rollett.sweep(scenario), check_exact=True
        )


def test_a_pickle_carries_the_files_that_its_scenario_names():
    shutil.copy("data/isolator.s2p", "data/twin.s2p")
    scenario = rollett.Scenario.from_file("data/improved.toml").replace(
        set=POINT | {"frequency": "600 MHz", "matching.file": "data/tuner.tun", "run.trials": 500},
        sweep={"two_port.touchstone": ["data/isolator.s2p", "data/twin.s2p"]},
    )
    expected, pickled = rollett.sweep(scenario), pickle.dumps(scenario)
    shutil.rmtree("data")
    copy = through_pickle(pickle.loads(pickled).replace(set={"title": "moved"}))
    pd.testing.assert_frame_equal(rollett.sweep(copy), expected, check_exact=True)
    copy.save("moved.toml")
    del copy
    gc.collect()
    assert rollett.sweep("moved.toml")["bound_pct"].equals(expected["bound_pct"])


def test_a_verification_and_a_figure_are_pickled_whole(rig):
    found = rollett.verify(rig)
    copy = through_pickle(through_pickle(found))
    assert (copy.verdict, repr(copy), copy.to_html()) == (
        found.verdict,
        repr(found),
        found.to_html(),
    )
    for name in ["results", "requirements", "budget"]:
        pd.testing.assert_frame_equal(getattr(copy, name), getattr(found, name))
    found.save("original")
    assert copy.save("copy") is None
    assert files_of("copy") == files_of("original")
    rollett.verify(rig, seed=2).save("other")
    earlier = files_of("other")
    assert files_of(copy.save("other")) == earlier

    figure = rollett.plot(found.results, "dut.resistance")
    twin = through_pickle(figure)
    assert (twin.to_svg(), twin.to_png()) == (figure.to_svg(), figure.to_png())


def test_a_figure_warns_of_text_that_its_png_cannot_show(rig):
    table = rollett.sweep(rig)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = rollett.plot(table, "dut.resistance", title="誤差の上限", size=(400, 300))
        figure.save("figure.svg")
        twin = through_pickle(figure)
    for draw in [figure.to_png, lambda: figure.save("figure.PNG"), twin.to_png]:
        with pytest.warns(rollett.RollettWarning, match="(?s)誤差の上限.*SVG"):
            draw()


def test_processes_take_scenarios_and_give_back_results_and_refusals(rig):
    rigs = [rig.replace(set={"meter.noise_pct": noise}) for noise in (0.1, 2)]
    expected = [rollett.verify(own).to_html() for own in rigs]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert [found.to_html() for found in pool.map(rollett.verify, rigs)] == expected
        with pytest.raises(rollett.InputError, match="missing.toml"):
            pool.apply(rollett.sweep, ["missing.toml"])
    found = joblib.Parallel(n_jobs=2)(joblib.delayed(rollett.verify)(own) for own in rigs)
    assert [own.to_html() for own in found] == expected


def test_a_study_on_a_dask_cluster_equals_the_unsharded_one(rig):
    study = rig.sample({"meter.noise": "0.1%..2%:log", "resonator.q": (20, 500)}, 32)
    whole = rollett.compare(study)
    designs = whole[["design", "meter.noise_pct", "resonator.q"]]
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        shards = [rig.replace(designs=designs[first : first + 8]) for first in range(0, 32, 8)]
        parts = client.gather(client.map(rollett.compare, shards, threads=1))
        with pytest.raises(rollett.InputError, match="missing.toml") as refused:
            client.submit(rollett.sweep, "missing.toml").result()
        assert isinstance(refused.value, OSError)
    joined = pd.concat(parts, ignore_index=True)
    pd.testing.assert_frame_equal(joined, whole, check_exact=True)
    pd.testing.assert_frame_equal(rollett.influence(joined, study), rollett.influence(whole, study))
