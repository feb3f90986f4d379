"""Serves the report on loopback beside the Dagster UI, since a web page cannot link to a file."""

import os
import secrets
import signal
import subprocess
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


def serve_report(path: Path) -> str:
    """The address of a new server, which lives as long as this process, even through an exec."""
    lifeline, held = os.pipe()
    os.set_inheritable(held, True)
    command = [sys.executable, "-I", __file__, str(path.absolute())]
    server = subprocess.Popen(command, stdin=lifeline, stdout=subprocess.PIPE, text=True)
    os.close(lifeline)
    assert server.stdout
    with server.stdout:
        return server.stdout.readline().strip()


def _serve(report: Path) -> None:
    address = f"/{secrets.token_urlsafe()}/{report.name}"

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if self.path != address or not report.is_file():
                self.send_error(HTTPStatus.NOT_FOUND, "No report yet: materialise its asset first")
                return
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(report.read_bytes())

        def log_message(self, *_: object) -> None:
            pass

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"http://127.0.0.1:{server.server_port}{address}", flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
