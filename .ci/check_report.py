"""Check in Chromium that a report shows its figures, fits a phone and loads nothing else.

python check_report.py FOLDER...
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--allow-file-access-from-files",
]

# The report runs no script, so a page around it takes the measurements.
PROBE = """<!DOCTYPE html><body><script>
const frame = Object.assign(document.createElement("iframe"), {src: %s, width: %d, height: 800});
frame.onload = () => {
  const page = frame.contentDocument, all = (what) => [...page.querySelectorAll(what)];
  const isDrawn = (svg) => svg.getBoundingClientRect().height > 150
    && [...svg.querySelectorAll("text")].every((text) => text.getBBox().width > 0);
  const links = all("*").flatMap((element) => [...element.attributes])
    .filter((attribute) => /^(src|srcset|href|xlink:href|data|action)$/.test(attribute.name))
    .map((attribute) => attribute.value).filter((value) => !/^(data:|#)/.test(value));
  const styles = all("style").flatMap((style) => style.textContent.match(/url\\(|@import/g) ?? []);
  const loaded = frame.contentWindow.performance.getEntriesByType("resource").map((e) => e.name);
  document.body.textContent = "RESULT" + JSON.stringify({
    figures: all("figure svg").filter(isDrawn).length,
    diagrams: all(".rig svg").filter(isDrawn).length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    requests: [...links, ...styles, ...loaded],
  });
};
document.body.append(frame);
</script>"""


def measure(report: Path, width: int) -> object:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        probe = Path(folder, "probe.html")
        probe.write_text(PROBE % (json.dumps(report.resolve().as_uri()), width))
        # Chromium will not start as root inside its sandbox.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = ["chromium", *FLAGS, *as_root, f"--user-data-dir={folder}/profile"]
        done = subprocess.run(
            [*command, "--dump-dom", probe.as_uri()],
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
    found = re.search(r"RESULT(\{.*\})", done.stdout)
    return json.loads(found[1]) if found else done.stderr


def main() -> None:
    for folder in map(Path, sys.argv[1:]):
        figures = (folder / "report.html").read_text(encoding="utf-8").count("<figure")
        expected = {"figures": figures, "diagrams": 1, "overflow": 0, "requests": []}
        for width in [1280, 360]:
            found = measure(folder / "report.html", width)
            print(f"{folder.name} at {width} px: {found}")
            if found != expected or figures == 0:
                sys.exit(f"expected {expected}, with at least one figure")


if __name__ == "__main__":
    main()
