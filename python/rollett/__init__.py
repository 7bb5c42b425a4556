"""Simulate and analyse the power-meter measurement of Re Z by Rollett's stability factor.

Each command of `rollett` is a function here, and returns a pandas DataFrame with that command's
columns and values.

>>> import rollett
>>> table = rollett.sweep(set={"frequency": "1 GHz", "dut.inductance": "50 nH"}, trials=2000)
>>> table.groupby("dut.package")["bound_pct"].max().round().to_dict()
{'0402': 4.0, '0603': 4.0}

The studies share these arguments:

scenario   A scenario file's path or a `Scenario`. Without one, the paper's.
preset     A built-in scenario in its place: "paper", "bench", "improved" or "practical", or a
           rival instrument's: "analyser", "slotted-line" or "bridge".
set        One value for each key. A key takes text with a unit, {"meter.noise": "0.5 %"}, and its
           column's name takes a number in that column's unit, {"meter.noise_pct": 0.5}. A
           scikit-rf Network serves as a Touchstone file. A spread under "uncertain." or "error."
           is text or a dict, as in a file: {"error.flicker": {"sigma": "0.05 %", "dof": 8}}.
sweep      A list or an array of such values for each key, or a range like "0.1%..1%:10".
designs    A table whose rows each set several keys; see `compare`.
trials     The trials at each point.
seed       The seed of every draw.
precision  Stop before `trials` once the bound's interval is this narrow, like "0.01 %".
threads    One for each core by default. Results do not depend on it.
progress   Whether to show a bar; by default, in a terminal or a notebook. A function gets the
           stage, its units of work that are done, and their total.
estimator  A function of your own, in place of the scenario's built-in estimator. It gets a dict of
           equally long arrays in base units: p1x, p10, p1, p2x, p20, p2, pg, r0 (g0 for admittance)
           and frequency. It returns an array of real parts, with NaN for a failed trial. Each
           result must depend only on its own row. An exception ends the run.

`keys()` lists the keys. Bad input raises `InputError`, and doubtful input warns with
`RollettWarning`.
"""

from ._compare import compare
from ._errors import FileError, InputError, RollettWarning
from ._estimate import estimate
from ._figure import Figure, plot
from ._influence import influence
from ._inspect import inspect
from ._native import VERSION
from ._scenario import Scenario, keys
from ._studies import budget, optimize, simulate, solve, sweep
from ._verification import Verification, verify

__version__: str = VERSION

__all__ = [
    "Figure",
    "FileError",
    "InputError",
    "RollettWarning",
    "Scenario",
    "Verification",
    "budget",
    "compare",
    "estimate",
    "influence",
    "inspect",
    "keys",
    "optimize",
    "plot",
    "simulate",
    "solve",
    "sweep",
    "verify",
]

# Tracebacks, help() and pickles then give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
