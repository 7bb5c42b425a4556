"""Use the page of a comparison in Chromium, by clicks, and check it against results.csv.

python check_comparison.py FOLDER [REPORT...]

The studies are run into FOLDER with the `rollett` on the PATH. Their pages, and those in the folders
REPORT, are also printed to A4 and shown at a phone's width.
"""

import csv
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

Row = dict[str, str]

RIG = 'dut.resistance = "10 ohm"\nrun.trials = 200\n'
RANGES = ["meter.noise=0.05%..1%:log", "standard.tolerance=0..5%", "standard.resistance=30..90"]
MARKUP = "</script><img src=x onerror=alert(1)><!--`a` & b"
CATALOGUE = [
    ["design", "meter.noise", "dut.package", "price", "<b>maker</b>"],
    [MARKUP, "0.2 %", "0402", "90", "<svg onload=alert(2)>"],
    ["dear", "0.1 %", "0603", "1000", "0402"],
    ["noisy", "2 %", "0603", "5", ""],
]


def compare(folder: Path, *options: str | Path) -> list[Row]:
    rig = folder.with_suffix(".toml")
    rig.write_text(RIG, encoding="utf-8")
    command = ["rollett", "compare", rig, *options, "--out", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    with (folder / "results.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@contextmanager
def opened(browser: Browser, folder: Path, *, scripts: bool = True) -> Iterator[Page]:
    """The page, which must fit a phone, and must neither fail, open a dialog nor load anything."""
    page = browser.new_page(java_script_enabled=scripts, viewport={"width": 1280, "height": 900})
    address = (folder / "report.html").resolve().as_uri()
    events: list[str] = []
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("console", lambda message: events.append(message.text))
    page.on("dialog", lambda dialog: events.append(dialog.message))
    page.on("request", lambda request: events.append(request.url))
    page.goto(address)
    yield page
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert events == [address], events
    page.close()


def cells(page: Page, heading: str) -> list[str]:
    position = page.locator("#designs th").all_text_contents().index(heading) + 1
    return page.locator(f"#designs td:nth-child({position})").all_text_contents()


def holding(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row["verdict"] == "holds"]


def check_panels(page: Page, rows: list[Row]) -> None:
    """Every panel has a marker for each of these rows, in the path of its verdict."""
    assert page.locator(".panel").count() > 0
    for verdict in ["holds", "undecided", "fails"]:
        expected = sum(row["verdict"] == verdict for row in rows)
        for path in page.locator(f".panel path.{verdict}").all():
            assert (path.get_attribute("d") or "").count("z") == expected, verdict


def check_shown(page: Page, rows: list[Row]) -> None:
    """The share, the panels and the table are those of just these rows."""
    share = f"holds for {len(holding(rows)):,} of the {len(rows):,} in"
    expect(page.locator("#share")).to_contain_text(share)
    check_panels(page, rows)
    assert set(cells(page, "Design")) <= {row["design"] for row in rows}


def click_along(slider: Locator, share: float) -> float:
    """Clicks on a slider's track, and gives the number that it then shows."""
    box = slider.bounding_box()
    assert box is not None
    slider.click(position={"x": share * box["width"], "y": box["height"] / 2})
    return float(slider.locator("+ output").inner_text().split()[0])


def first_by(rows: list[Row], number: Callable[[Row], float]) -> list[str]:
    return [row["design"] for row in sorted(rows, key=number)[:50]]


def check_samples(browser: Browser, folder: Path) -> None:
    rows = compare(folder, "--samples", "5000", *(f"--vary={own}" for own in RANGES))
    with opened(browser, folder, scripts=False) as page:
        expect(page.locator(".lead")).to_contain_text(f"{len(holding(rows)):,} of 5,000")
        expect(page.locator("#specification table")).to_contain_text("meter.noise")
        expect(page.locator("input:visible, button:visible")).to_have_count(0)
        check_panels(page, rows)
        assert cells(page, "Design") == first_by(rows, lambda row: float(row["bound_pct"]))

    with opened(browser, folder) as page:
        # The page is quick because it has few elements, however many designs there are.
        assert page.locator("*").count() < 2000
        check_shown(page, rows)
        noise = click_along(page.get_by_label("Meter noise, to"), 0.7)
        quiet = [row for row in rows if float(row["meter.noise_pct"]) <= noise]
        assert 2500 < len(quiet) < 4500
        check_shown(page, quiet)
        ohms = click_along(page.get_by_label("Standard resistance, from"), 0.5)
        both = [row for row in quiet if float(row["standard.resistance_ohm"]) >= ohms]
        check_shown(page, both)

        for sign in [1, -1]:
            page.get_by_role("button", name="Meter noise").click()
            expected = sorted(sign * float(row["meter.noise_pct"]) for row in both)[:50]
            assert [sign * float(cell[:-2]) for cell in cells(page, "Meter noise")] == expected
        page.get_by_role("button", name="Show more").click()
        assert len(cells(page, "Design")) == 200
        click_along(page.get_by_label("Meter noise, to"), 0.8)
        assert len(cells(page, "Design")) == 50

        page.get_by_role("button", name="Narrow to the specification").click()
        check_shown(page, specified(folder, rows))
        page.get_by_role("button", name="Reset").click()
        check_shown(page, rows)


def specified(folder: Path, rows: list[Row]) -> list[Row]:
    """The rows within the limits of influence.csv, which are in per cent and ohms."""
    with (folder / "influence.csv").open(encoding="utf-8") as file:
        limits = [own for own in csv.DictReader(file) if own["keep_from"]]
    assert len(limits) == len(RANGES)
    for own in limits:
        column = next(name for name in rows[0] if name.startswith(own["key"]))
        least, most = (float(own[end].split()[0]) for end in ["keep_from", "keep_to"])
        rows = [row for row in rows if least <= float(row[column]) <= most]
    return rows


def check_catalogue(browser: Browser, folder: Path) -> None:
    designs = folder.with_suffix(".csv")
    with designs.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(CATALOGUE)
    rows = compare(folder, "--designs", designs, "--cost", "price", "--set", f"title={MARKUP}")
    for scripts in [False, True]:
        with opened(browser, folder, scripts=scripts) as page:
            expect(page.locator("h1")).to_contain_text(MARKUP)
            expect(page.locator(".verdict")).to_contain_text(f"keeps the claim is {MARKUP}")
            expect(page.locator("img, b, [onload]")).to_have_count(0)
            assert cells(page, "Design") == ["dear", MARKUP, "noisy"]
            assert cells(page, "<b>maker</b>") == ["0402", "<svg onload=alert(2)>", ""]

    with opened(browser, folder) as page:
        expect(page.locator("#share")).to_contain_text(f"is {MARKUP}, at 90.")
        page.get_by_role("button", name="price").click()
        assert cells(page, "price") == ["5", "90", "1000"]
        page.get_by_role("checkbox", name="0402").click()
        check_shown(page, [row for row in rows if row["dut.package"] == "0603"])
        expect(page.locator("#share")).to_contain_text("is dear, at 1000.")
        page.get_by_role("checkbox", name="0603").click()
        expect(page.locator("#share")).to_have_text("No design lies in these ranges.")


SMALLEST_TEXT = """Math.min(...[...document.querySelectorAll("svg text")].map(
    (text) => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)))"""


def check_paper_and_phone(browser: Browser, folder: Path) -> None:
    """An A4 PDF has every heading of every table, and a phone no figure's text under 10 px."""
    with opened(browser, folder) as page:
        pdf = folder.with_suffix(".pdf")
        page.pdf(path=pdf, format="A4", prefer_css_page_size=True)
        text = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True)
        sheets = ["".join(sheet.split()) for sheet in text.split("\f")]
        for heading in page.locator("th").all_text_contents():
            assert any("".join(heading.split()) in sheet for sheet in sheets), heading
        if page.locator("#designs tbody tr").count() >= 50:
            assert sum("Verdict" in sheet for sheet in sheets) > 1, "later pages have no headings"
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate(SMALLEST_TEXT) >= 10, folder


def check_optional_parts(browser: Browser, folder: Path) -> None:
    """Designs that lack a part, in a table of many columns."""
    changes = Path(__file__).resolve().parent.parent / "data" / "changes.csv"
    command = ["rollett", "compare", "--preset=bench", "--trials=2000", "--designs", str(changes)]
    subprocess.run([*command, "--out", folder], check=True, stdout=subprocess.DEVNULL)
    with opened(browser, folder) as page:
        assert page.locator("#designs th").all_text_contents()[:3] == [
            "Design",
            "Error bound",
            "Verdict",
        ]
        assert "influence" not in "".join(page.locator("dl").all_text_contents())
        expect(page.locator("#specification table")).to_contain_text(
            re.compile("500 or 1000|1000 or 500")
        )
        panel = page.locator('.panel[data-key="resonator.q"]')
        expect(panel).to_contain_text("Not drawn here: 2 designs")
        page.get_by_role("button", name="Narrow to the specification").click()
        assert [box.is_checked() for box in panel.get_by_role("checkbox").all()] == [
            True,
            True,
            False,
        ]


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        check_catalogue(browser, folder / "catalogue")
        check_samples(browser, folder / "samples")
        check_optional_parts(browser, folder / "changes")
        for report in [folder / "samples", folder / "changes", *map(Path, sys.argv[2:])]:
            check_paper_and_phone(browser, report)
    print("The page of a comparison narrows, sorts and keeps text as text.")


if __name__ == "__main__":
    main()
