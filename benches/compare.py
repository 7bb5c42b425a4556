"""Race rollett against Numba and against its first release, and measure its threads and memory.

    pip install numpy numba
    python benches/compare.py [targets] [threads] [memory]

It builds this checkout and the release first. rollett is timed as a whole process. A peer reports
its own clock, without imports or compilation. Rounds alternate between the contestants, and each
figure is a median. The status is 1 if a ratio that must be reached is missed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASE = "e2d0b9e"
POINT, SWEEP = str(HERE / "point.toml"), str(HERE / "sweep.toml")
NOISES = ["sweep", "--sweep", "meter.noise=0.1%..1%:60", "--trials", "1000"]
SOBOL = ["sweep", "--sweep=meter.noise=0.1%..1%:20", "--trials=8192", "--set=run.sampler=sobol"]
IMPROVED = ["sweep", "--preset", "improved"]
RANGES = [
    "meter.noise=0.05%..1%:log",
    "meter.floor=1nW..1uW:log",
    "standard.tolerance=0.1%..3%:log",
    "standard.resistance=20..100",
    "two_port.isolation=15..30",
    "generator.drift=0..0.5%",
]
COMPARE = ["compare", *(f"--vary={text}" for text in RANGES), "--samples"]
DESIGNS = 300

Contestant = Callable[[], float]


@dataclass(frozen=True)
class Race:
    """How many times faster `own` is than `other`, with the ratio that it must reach, and its goal."""

    name: str
    own: Contestant
    other: Contestant
    must: float = 0
    goal: float = 0
    rounds: int = 11


def built(folder: Path) -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=folder, check=True)
    return folder / "target" / "release" / "rollett"


def released() -> Path:
    folder = HERE.parent / "target" / RELEASE
    if not (folder / "Cargo.toml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parent)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        # Otherwise Cargo takes it for a member of this checkout's workspace.
        with (folder / "Cargo.toml").open("a") as manifest:
            manifest.write("\n[workspace]\n")
    return built(folder)


def seconds(binary: Path, *arguments: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        subprocess.run([binary, *arguments], cwd=folder, stdout=quiet, stderr=quiet, check=True)
        return time.perf_counter() - start


def peer(script: str, *arguments: str) -> float:
    output = subprocess.check_output([sys.executable, HERE / script, *arguments])
    return float(json.loads(output)["seconds"])


def sweep_for_each_design(rollett: Path, release: Path) -> float:
    """The time of the release's sweeps of the very designs that `compare` samples."""
    listing = [str(rollett), *COMPARE, str(DESIGNS), "--trials", "1", "--format", "json"]
    total = 0.0
    for design in json.loads(subprocess.check_output(listing, stderr=subprocess.DEVNULL)):
        columns = list(design)[1 : 1 + len(RANGES)]
        keys = [column.rsplit("_", 1) for column in columns]
        sets = [
            f"--set={key}={design[column]}{'%' if unit == 'pct' else ''}"
            for column, (key, unit) in zip(columns, keys, strict=True)
        ]
        total += seconds(release, "sweep", *sets)
    return total


def medians(*contestants: Contestant, rounds: int) -> list[float]:
    times = [[run() for run in contestants] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def targets(rollett: Path, release: Path) -> bool:
    own, old = partial(partial, seconds, rollett), partial(partial, seconds, release)
    numba = partial(partial, peer, "race.py", "numba")
    each_design = partial(sweep_for_each_design, rollett, release)
    races = [
        Race("point.toml against Numba", own("sweep", POINT), numba("point"), 16, 25),
        Race("sweep.toml against Numba", own("sweep", SWEEP), numba("sweep"), 12, 20),
        Race("verify against the release", own("verify"), old("verify"), 2, 4),
        Race("60 noises against the release", own(*NOISES), old(*NOISES), 2, 3),
        Race("20 noises, Sobol, against the release", own(*SOBOL), old(*SOBOL), 2, 4),
        Race("improved against a released plain sweep", own(*IMPROVED), old("sweep"), 1 / 4, 1 / 2),
        Race(
            "300 designs against the release", own(*COMPARE, str(DESIGNS)), each_design, 10, 30, 1
        ),
        Race("improved against Numba", own(*IMPROVED), partial(peer, "race_improved.py")),
    ]
    all_reached = True
    for race in races:
        ours, theirs = medians(race.own, race.other, rounds=race.rounds)
        ratio = theirs / ours
        all_reached &= ratio >= race.must
        reached = "goal" if ratio >= race.goal else "must" if ratio >= race.must else "MISSED"
        against = f" (must {race.must:g}, goal {race.goal:g}: {reached})" if race.must else ""
        print(f"{race.name}: {ours:.3f} s and {theirs:.3f} s, {ratio:.2f} x{against}", flush=True)
    return all_reached


def threads(rollett: Path) -> None:
    def side_by_side(*arguments: str) -> float:
        """The time of two separate one-thread runs, which shows what the two cores can give."""
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(lambda _: seconds(rollett, *arguments, "--threads=1"), range(2)))

    for name, arguments in [
        ("point.toml", ["sweep", POINT]),
        ("sweep.toml", ["sweep", SWEEP]),
        ("verify", ["verify"]),
        ("60 noises", NOISES),
    ]:
        threaded = [partial(seconds, rollett, *arguments, f"--threads={n}") for n in [1, 2]]
        one, two, apart = medians(*threaded, partial(side_by_side, *arguments), rounds=5)
        print(f"{name}: {one / two:.2f} x on two threads, {2 * one / apart:.2f} x as two processes")


def memory(rollett: Path) -> None:
    for name, arguments, usual in [
        ("trials at one point", ["sweep", POINT, "--trials"], 200_000_000),
        ("trials of improved", [*IMPROVED, "--trials"], 100_000),
        ("trials of verify", ["verify", "--trials"], 100_000),
        ("designs", COMPARE, DESIGNS),
    ]:
        for size in [usual, 10 * usual]:
            timed = ["time", "--format", "%e s, %M kB", str(rollett), *arguments, str(size)]
            with tempfile.TemporaryDirectory() as folder:
                done = subprocess.run(timed, cwd=folder, capture_output=True, text=True, check=True)
            print(f"{size:,} {name}: {done.stderr.splitlines()[-1]}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["targets", "threads", "memory"])
    parser.add_argument("--rollett", type=Path, help="a binary in place of this checkout's build")
    parser.add_argument("--release", type=Path, help=f"a binary in place of a build of {RELEASE}")
    arguments = parser.parse_args()
    rollett = (arguments.rollett or built(HERE.parent)).resolve()
    reached = True
    for part in arguments.parts:
        if part == "targets":
            reached = targets(rollett, (arguments.release or released()).resolve())
        elif part == "threads":
            threads(rollett)
        elif part == "memory":
            memory(rollett)
        else:
            parser.error(f"{part} is not targets, threads or memory")
    sys.exit(0 if reached else 1)


if __name__ == "__main__":
    main()
