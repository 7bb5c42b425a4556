"""Checks that tests/product/released_api names every public item, so that none can break unseen.

It reads the pages that `cargo doc` has written into the folder that is its argument.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PINS = Path(__file__).resolve().parent.parent / "tests" / "product" / "released_api"
ITEM_PAGE = re.compile(r'href="((?:\w+/)*(\w+)\.(\w+)\.html)"')
MEMBER = re.compile(r'id="(method|tymethod|structfield|variant|associatedconstant)\.(\w+)"')
# What follows these headings on a page belongs to traits, and not to the item itself.
END_OF_OWN_MEMBERS = re.compile(
    r'id="(?:trait-implementations|synthetic-impl|foreign-impls|implementors|deref-methods)'
)


def pinned_code() -> str:
    """The pins without their comments and imports, as neither would notice a break."""
    code = "\n".join(file.read_text(encoding="utf-8") for file in sorted(PINS.glob("*.rs")))
    return re.sub(r"//.*|^use [^;]*;", "", code, flags=re.MULTILINE)


def patterns_of(owner: str, kind: str, member: str) -> list[str]:
    """The ways in which the pins may name a member of a type."""
    if kind == "structfield":
        return [rf"has_fields!\({owner} \{{[^}}]*\b{member}:"]
    in_list_of_variants = [rf"\b{owner}:[ \w]* {member}\b"] if kind == "variant" else []
    return [rf"\b{owner}>?::{member}\b", *in_list_of_variants]


def unpinned(documentation: Path) -> Iterator[str]:
    code = pinned_code()
    items = ITEM_PAGE.findall((documentation / "all.html").read_text(encoding="utf-8"))
    if not items:
        yield f"(no item was found in {documentation})"
    for page, kind, name in items:
        module = Path(page).parent.name
        if not re.search(rf"\b{module}::{name}\b" if kind == "fn" else rf"\b{name}\b", code):
            yield f"{module}::{name}"
        if kind == "type":
            continue
        text = END_OF_OWN_MEMBERS.split((documentation / page).read_text(encoding="utf-8"))[0]
        for member_kind, member in MEMBER.findall(text):
            if not any(
                re.search(pattern, code) for pattern in patterns_of(name, member_kind, member)
            ):
                yield f"{name}::{member}"


if __name__ == "__main__":
    missing = list(unpinned(Path(sys.argv[1])))
    sys.exit("\n".join([f"Pin these public items in {PINS}:", *missing]) if missing else None)
