"""Time and weigh the report of a project that has been run: python -m benchmarks.report FOLDER"""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from tests.browser import chromium, visit

OPENINGS = 5
WATCH = """
window.moments = {};
new MutationObserver(() => {
  if (document.querySelector("#headline .chart svg")) moments.first ??= performance.now();
  if (document.body?.dataset.drawn) moments.all ??= performance.now();
}).observe(document, { subtree: true, childList: true, attributeFilter: ["data-drawn"] });
"""


def opening(browser, report):
    """Seconds from asking for the file until the first screen, and every chart, is drawn."""
    with visit(browser, "about:blank") as seen:
        seen.page.add_init_script(WATCH)
        seen.page.goto(report.as_uri())
        seen.page.wait_for_function("() => window.moments.all", polling=200, timeout=120_000)
        assert not seen.errors, seen.errors
        moments = seen.page.evaluate("moments")
    return moments["first"] / 1000, moments["all"] / 1000


def main():
    command = [sys.executable, "-m", "pecado_assets", "report", "-c", f"{sys.argv[1]}/pecado.yaml"]
    start = time.perf_counter()
    written = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    report = Path(written.strip()).resolve()
    print(f"written in {time.perf_counter() - start:.1f} s: {report.stat().st_size / 1e6:.2f} MB")
    with chromium() as browser:
        first, every = zip(*(opening(browser, report) for _ in range(OPENINGS)), strict=True)
    print(f"first screen in {statistics.median(first):.1f} s (median of {OPENINGS})")
    print(f"every chart in {statistics.median(every):.1f} s")


if __name__ == "__main__":
    main()
