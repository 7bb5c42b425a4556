"""Checks that the crate's imports run one way: down the list of folders, and never in a circle.

A name that a `mod.rs` only passes on counts as imported from the file that defines it.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
# Each may use only those before it.
LAYERS = [
    "arrays",
    "sorting",
    "diagnostic",
    "parallel",
    "progress",
    "units",
    "network",
    "monte_carlo",
    "measurement",
    "input",
    "scenario",
    "instrument",
    "study",
    "table",
    "store",
    "plot",
    "report",
    "cli",
]
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"(?<![\w$])crate(?:::\w+)+")

Module = tuple[str, ...]


def module_of(file: Path) -> Module:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def code_of(file: Path) -> str:
    """The file without its comments and its tests."""
    text = file.read_text(encoding="utf-8").split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"//.*", "", text)


def paths_of(tree: str) -> Iterator[Module]:
    """Each path of a `use` tree such as `a::{b, c::{d, e}}`."""
    open_paths: list[Module] = [()]
    path: Module = ()
    for token in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree) + ","):
        if token == "{":
            open_paths.append(open_paths[-1] + path)
        elif token not in ",}":
            path += (token,)
            continue
        elif path:
            yield open_paths[-1] + path
        if token == "}":
            open_paths.pop()
        path = ()


FILES = {
    module_of(file): file
    for file in SOURCE.rglob("*.rs")
    if not {"tests", "testing", "main"} & set(module_of(file))
}
CODE = {module: code_of(file) for module, file in FILES.items()}


def defining_module(module: Module, path: Module) -> Module | None:
    """The module that defines what `path` names within `module`; None for another crate's item."""
    if path[0] not in ("crate", "super", "self") and (*module, path[0]) not in FILES:
        return None
    for name in path:
        if name == "crate":
            module = ()
        elif name == "super":
            module = module[:-1]
        elif (*module, name) in FILES:
            module = (*module, name)
        elif name != "self":
            passed_on = (own for _, tree in USE.findall(CODE[module]) for own in paths_of(tree))
            origin = next((own for own in passed_on if own[-1] == name and own != (name,)), None)
            return module if origin is None else defining_module(module, origin)
    return module


def imports_of(module: Module) -> set[Module]:
    """A re-export is an import only if the file's own code names the item too."""
    body = USE.sub("", CODE[module])
    paths = [tuple(path.split("::")) for path in INLINE_PATH.findall(body)]
    for visibility, tree in USE.findall(CODE[module]):
        named = (path for path in paths_of(tree) if re.search(rf"(?<!mod )\b{path[-1]}\b", body))
        paths.extend(named if visibility else paths_of(tree))
    found = (defining_module(module, path) for path in paths)
    return {other for other in found if other and other != module}


def faults() -> Iterator[str]:
    graph = {module: imports_of(module) for module in FILES if module}
    for module, imported in graph.items():
        for other in imported:
            if LAYERS.index(other[0]) > LAYERS.index(module[0]):
                yield f"{'/'.join(module)} uses {'/'.join(other)}, which comes after it"
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " uses ".join("/".join(module) for module in circle)
            graph[circle[0]].remove(circle[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
