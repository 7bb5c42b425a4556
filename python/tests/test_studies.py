"""Each function gives what its command gives."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest

import rollett

CORNER = "data/corner.toml"


def test_sweep_of_the_paper(command):
    table = rollett.sweep(trials=500, seed=7)
    command.agrees("sweep --trials 500 --seed 7", table)
    assert table["dut.package"].unique().tolist() == ["0402", "0603"]
    assert (table["trials"].dtype, table["bound_pct"].dtype) == (np.int64, np.float64)


@pytest.mark.filterwarnings("ignore:there is little contrast")
@pytest.mark.filterwarnings("ignore:run.precision was not reached")
def test_sweep_with_changes(command):
    table = rollett.sweep(
        CORNER,
        set={"meter.floor": "1 uW"},
        sweep={"meter.noise_pct": np.array([0.1, 0.7]), "method": ["impedance", "admittance"]},
        trials=20_000,
        precision="1 %",
    )
    axes = "--sweep meter.noise=0.1%,0.7% --sweep method=impedance,admittance"
    command.agrees(
        f"sweep {CORNER} --set meter.floor=1uW {axes} --trials 20000 --precision 1%", table
    )


@pytest.mark.parametrize("name", ["bench", "improved"])
@pytest.mark.filterwarnings("ignore::rollett.RollettWarning")
def test_preset(command, name):
    table = rollett.sweep(preset=name, set={"frequency": "1 GHz"}, trials=500)
    command.agrees(f"sweep --preset {name} --set frequency=1GHz --trials 500", table)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"trials": 3}, "--trials 3"),
        ({"set": {"run.trials": 2}}, "--set run.trials=2"),
        ({"exact": True}, "--exact"),
    ],
)
def test_simulate(command, options, flags):
    command.agrees(f"simulate {CORNER} {flags}", rollett.simulate(CORNER, **options))


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("budget", {}, ""),
        ("solve", {"key": "meter.noise"}, "--for meter.noise"),
        (
            "solve",
            {"key": "standard.resistance_ohm", "edge": "smallest"},
            "--for standard.resistance --edge smallest",
        ),
        (
            "solve",
            {"key": "meter.noise", "per": {"standard.tolerance_pct": [0, 10]}},
            "--for meter.noise --per standard.tolerance=0%,10%",
        ),
        (
            "optimize",
            {"vary": {"standard.resistance": "5..500 ohm", "meter.noise_pct": (0.1, 0.3)}},
            "--vary standard.resistance=5..500ohm --vary meter.noise=0.1%..0.3%",
        ),
    ],
)
def test_analysis_and_its_sentences(command, name, options, flags):
    table = getattr(rollett, name)(CORNER, trials=1000, **options)
    done = command.agrees(f"{name} {CORNER} --trials 1000 {flags}", table)
    assert table.attrs["summary"] == done.stderr.strip()


def test_verify_saves_the_same_files(command, desk):
    found = rollett.verify(CORNER, trials=1000)
    printed = command.run(f"verify {CORNER} --trials 1000 --out theirs").stdout
    assert printed.startswith(f"{found!r}\n\nWrote")
    command.agrees(f"sweep {CORNER} --trials 1000", found.results)
    command.agrees(f"budget {CORNER} --trials 1000", found.budget)
    assert not (desk / "ours").exists()
    assert found.save("ours") is None
    ours, theirs = (
        {file.name: file.read_bytes() for file in (desk / name).iterdir()}
        for name in ["ours", "theirs"]
    )
    assert ours == theirs
    assert found.to_html().encode() == ours["report.html"]

    rows = found.requirements.astype(object).where(found.requirements.notna(), None)
    recorded = json.loads(ours["summary.json"])["requirements"]
    assert rows.to_dict("records") == [{name: row[name] for name in rows} for row in recorded]
    assert (found.holds, bool(found), found.verdict) == (True, True, "holds")


def test_a_failed_claim_is_false_and_keeps_the_earlier_run(desk):
    (desk / "out").mkdir()
    (desk / "out/report.html").write_text("earlier")
    found = rollett.verify(CORNER, set={"meter.noise": "0.6 %", "title": '"><b>'}, trials=500)
    assert not found
    assert (found.save(desk / "out") / "report.html").read_text() == "earlier"
    assert re.findall("<(/?[a-z]+)", found._repr_html_()) == ["iframe", "/iframe"]


def test_plot_draws_what_the_command_draws(command, desk):
    axes, flags = {"meter.noise": "0.1%..1%:3", "dut.package": "0402,0603"}, "--set claim.limit=3%"
    flags += "".join(f" --sweep {key}={values}" for key, values in axes.items())
    command.run(f"sweep {CORNER} {flags} --trials 500 -o r.csv")
    table = rollett.sweep(CORNER, set={"claim.limit": "3 %"}, sweep=axes, trials=500)
    for second in ["by", "y"]:
        drawn = command.run(f"plot r.csv --x meter.noise --{second} dut.package").stdout
        for results in [table, table.set_index("dut.package"), "r.csv", desk / "r.csv"]:
            figure = rollett.plot(results, "meter.noise", **{second: "dut.package"})
            assert figure._repr_svg_() == drawn

    figure = rollett.plot(table[table["dut.package"] == "0402"], "meter.noise", title="Mine")
    assert "Mine" in figure.to_svg()
    assert figure.save("figure.png") is None
    assert (desk / "figure.png").read_bytes() == figure.to_png()


def test_plot_takes_the_commands_other_options(command):
    tables = {}
    for seed in [1, 2]:
        command.run(f"sweep --set frequency=1GHz --trials 500 --seed {seed} -o run{seed}.csv")
        tables[f"run{seed}.csv"] = rollett.sweep(set={"frequency": "1 GHz"}, trials=500, seed=seed)
    flags = "--x dut.resistance --where dut.inductance=50nH --y-range 0..8% --size 700x400"
    options = {"where": {"dut.inductance": "50 nH"}, "y_range": "0..8 %", "size": (700, 400)}
    drawn = command.run(f"plot run1.csv run2.csv {flags}").stdout
    for results in [tables, ["run1.csv", "run2.csv"]]:
        assert rollett.plot(results, "dut.resistance", **options).to_svg() == drawn

    command.run(f"budget {CORNER} --trials 500 -o budget.csv")
    budget = rollett.budget(CORNER, trials=500)
    assert rollett.plot(budget).to_svg() == command.run("plot budget.csv").stdout


def test_the_command_keeps_its_exit_status(command):
    assert command.run("--version").stdout == f"rollett {rollett.__version__}\n"
    assert command.run(f"verify {CORNER} --trials 200 --set meter.noise=2%").returncode == 1
    assert command.run("sweep absent.toml").returncode == 2


def test_every_command_has_its_function(command):
    commands = re.findall(r"^  ([a-z]+)  ", command.run("--help").stdout, re.MULTILINE)
    assert set(commands) - set(rollett.__all__) == {"completions", "help", "init", "merge"}


def test_the_examples_of_the_manual_run(root):
    page = (root / "docs/python.md").read_text("utf-8")
    script = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_a_figure_takes_labels_and_a_printed_size():
    vary = {"meter.noise": "0.1%..3%"}
    table = rollett.compare(rollett.Scenario(), vary=vary, samples=4, trials=200)
    svg = rollett.plot(table, panels=True, y_label="U95", size="88mm").to_svg()
    assert all(part in svg for part in ['width="88mm"', "U95 (%)", "against each key"])


def test_solve_gives_both_edges_of_a_window():
    rig = {"dut.resistance": "10 ohm", "dut.inductance": "50 nH", "meter.floor": "0.1 uW"}
    per = {"meter.noise_pct": [0.5, 0.6]}
    found = rollett.solve(rollett.Scenario(set=rig), key="fixture.shunt", per=per, trials=2000)
    assert (found["holds_from_ohm"] < found["holds_to_ohm"]).all()
    assert "within the band" in rollett.plot(found, "meter.noise").to_svg()


def test_single_errors_of_a_rival_are_the_commands(command):
    table = rollett.simulate(preset="bridge", trials=2, errors=True)
    command.agrees("simulate --preset bridge --trials 2 --errors", table)
    with pytest.raises(rollett.InputError, match="belongs to the power meter"):
        rollett.simulate(preset="bridge")
    with pytest.warns(rollett.RollettWarning, match="the correction's own error"):
        rollett.simulate(preset="improved")


def test_a_verification_has_the_rigs_the_statements_and_the_instruments(desk):
    found = rollett.verify(trials=5000)
    found.save("out")
    summary = json.loads((desk / "out" / "summary.json").read_text())
    assert found.presets["verdict"].tolist() == ["holds", "fails", "holds"]
    assert found.presets["with_strays_verdict"].tolist() == ["fails", "fails", "holds"]
    assert found.presets["fails"].tolist() == [own["counts"]["fails"] for own in summary["presets"]]
    for row, own in zip(found.statements.itertuples(), summary["statements"], strict=True):
        assert (row.id, row.verdict) == (own["id"], own["verdict"])
        assert (row.paper, row.bench) == (own["paper"][row.figure], own["bench"][row.figure])
    alone = [own["alone"]["bound_pct"] for own in summary["instruments"]]
    assert found.instruments["alone_pct"].tolist() == alone
    assert rollett.verify("data/corner.toml", trials=500).statements.empty
