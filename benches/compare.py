"""Race rollett against Numba and against release 0.3.0, and measure its threads and memory.

    pip install numpy numba
    python benches/compare.py [peers] [release] [threads] [memory]

It builds what it needs first. rollett is timed as a whole process. A peer reports its own clock,
without imports or compilation. Rounds alternate between the contestants, and each figure is a
median. ROLLETT_SIMD=avx2 caps the instruction set of both builds.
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
from functools import partial
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASE = "8680cf0"
POINT, SWEEP = str(HERE / "point.toml"), str(HERE / "sweep.toml")
NOISES = ["sweep", "--sweep", "meter.noise=0.1%..1%:60", "--trials", "1000"]
SOBOL = ["sweep", "--sweep=meter.noise=0.1%..1%:20", "--trials=8192", "--set=run.sampler=sobol"]
IMPROVED = ["sweep", "--preset", "improved"]
PRACTICAL = ["sweep", "--preset", "practical"]
THREE_ERRORS = [
    '--set=error.mismatch={ half_width = "0.02 dB", shape = "arcsine", per = "arm" }',
    '--set=error.range_step={ half_width = "1 %", per = "trial", on = ["p2"] }',
    '--set=error.flicker={ sigma = "0.05 %" }',
]
RIVALS = ["analyser", "slotted-line", "bridge"]
RANGES = [
    "meter.noise=0.05%..1%:log",
    "meter.floor=1nW..1uW:log",
    "standard.tolerance=0.1%..3%:log",
    "standard.resistance=20..100",
    "two_port.isolation=15..30",
    "generator.drift=0..0.5%",
]
COMPARE = ["compare", "--preset=improved", *(f"--vary={text}" for text in RANGES), "--samples"]
DESIGNS = 300

Contestant = Callable[[], float]


def built(folder: Path) -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=folder, check=True)
    return folder / "target" / "release" / "rollett"


def released() -> Path:
    folder = HERE.parent / "target" / RELEASE
    if not (folder / "Cargo.toml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parent)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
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


def medians(*contestants: Contestant, rounds: int) -> list[float]:
    times = [[run() for run in contestants] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def race(name: str, own: Contestant, other: Contestant, rounds: int = 11) -> None:
    ours, theirs = medians(own, other, rounds=rounds)
    print(f"{name}: {ours:.3f} s against {theirs:.3f} s, {theirs / ours:.2f} x", flush=True)


def against_peers(rollett: Path) -> None:
    own, script = partial(partial, seconds, rollett), partial(partial, peer)
    race("improved, same shortcuts", own(*IMPROVED), script("race_improved.py"))
    race("practical, same shortcuts", own(*PRACTICAL), script("race_practical.py"))
    race("sweep.toml, same shortcuts", own("sweep", SWEEP), script("shared_arms.py"))
    race("sweep.toml, plain", own("sweep", SWEEP), script("race.py", "numba", "sweep"))
    race("point.toml, plain", own("sweep", POINT), script("race.py", "numba", "point"))
    for rival in RIVALS:
        race(f"{rival} against improved", own("sweep", "--preset", rival), own(*IMPROVED))


def against_release(rollett: Path, release: Path) -> None:
    own, old = partial(partial, seconds, rollett), partial(partial, seconds, release)
    race("improved", own(*IMPROVED), old(*IMPROVED))
    race("practical, against improved", own(*PRACTICAL), old(*IMPROVED))
    race("improved with three errors, against none", own(*IMPROVED, *THREE_ERRORS), own(*IMPROVED))
    of_practical, of_improved = (["verify", "--preset", name] for name in ["practical", "improved"])
    race("verify practical, against improved", own(*of_practical), old(*of_improved), rounds=3)
    designs = [*COMPARE, str(DESIGNS)]
    race(f"{DESIGNS} designs", own(*designs), old(*designs), rounds=3)
    for name, arguments in [
        ("verify", ["verify"]),
        ("point.toml", ["sweep", POINT]),
        ("sweep.toml", ["sweep", SWEEP]),
        ("60 noises", NOISES),
        ("20 noises, Sobol", SOBOL),
    ]:
        race(name, own(*arguments), old(*arguments))


def threads(rollett: Path) -> None:
    def side_by_side(*arguments: str) -> float:
        """The time of two separate one-thread runs, which shows what the two cores can give."""
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(lambda _: seconds(rollett, *arguments, "--threads=1"), range(2)))

    for name, arguments in [
        ("point.toml", ["sweep", POINT]),
        ("sweep.toml", ["sweep", SWEEP]),
        ("improved", IMPROVED),
        ("verify", ["verify"]),
    ]:
        threaded = [partial(seconds, rollett, *arguments, f"--threads={n}") for n in [1, 2]]
        one, two, apart = medians(*threaded, partial(side_by_side, *arguments), rounds=5)
        print(f"{name}: {one / two:.2f} x on two threads, {2 * one / apart:.2f} x as two processes")


def memory(rollett: Path) -> None:
    for name, arguments, usual in [
        ("trials at one point", ["sweep", POINT, "--trials"], 200_000_000),
        ("trials of improved", [*IMPROVED, "--trials"], 100_000),
        ("trials of practical", [*PRACTICAL, "--trials"], 100_000),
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
    parser.add_argument("parts", nargs="*", default=["peers", "release", "threads", "memory"])
    parser.add_argument("--rollett", type=Path, help="a binary in place of this checkout's build")
    parser.add_argument("--release", type=Path, help=f"a binary in place of a build of {RELEASE}")
    arguments = parser.parse_args()
    rollett = (arguments.rollett or built(HERE.parent)).resolve()
    for part in arguments.parts:
        if part == "peers":
            against_peers(rollett)
        elif part == "release":
            against_release(rollett, (arguments.release or released()).resolve())
        elif part == "threads":
            threads(rollett)
        elif part == "memory":
            memory(rollett)
        else:
            parser.error(f"{part} is not peers, release, threads or memory")


if __name__ == "__main__":
    main()
