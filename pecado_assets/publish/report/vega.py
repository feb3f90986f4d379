"""Vega's JavaScript, which goes inside the report so that it needs no network."""

import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

import altair as alt
import vl_convert
from markupsafe import Markup

_BUNDLE = (
    "import sys, vl_convert;"
    "sys.stdout.buffer.write(vl_convert.javascript_bundle(vl_version=sys.argv[1]).encode())"
)


@cache
def vega_script() -> Future[Markup]:
    """Ask early: bundling takes seconds, in a process of its own since it holds Python's lock."""
    pool = ThreadPoolExecutor(1)
    script = pool.submit(_bundled)
    pool.shutdown(wait=False)
    return script


def _bundled() -> Markup:
    wanted = ".".join(alt.SCHEMA_VERSION.lstrip("v").split(".")[:2])
    known = vl_convert.get_vegalite_versions()
    command = [sys.executable, "-P", "-c", _BUNDLE, wanted if wanted in known else known[-1]]
    script = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.decode()
    return Markup(script.replace("</script", r"<\/script").replace("<!--", r"\x3C!--"))
