import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pytest

from flows.download import transfer


class Handler(SimpleHTTPRequestHandler):
    """Python's static server, but for the answers that a test has queued for a path."""

    def do_GET(self):
        path = unquote(self.path).lstrip("/")
        self.server.requests.append((path, self.headers))
        if queue := self.server.answers.get(path):
            queue.pop(0)(self)
        else:
            super().do_GET()

    def log_message(self, *arguments):
        pass


class Mirror(ThreadingHTTPServer):
    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(Handler, directory=folder))
        self.folder, self.address = folder, f"http://127.0.0.1:{self.server_port}"
        self.requests, self.answers = [], {}

    def queue(self, path, *answers):
        self.answers.setdefault(path, []).extend(answers)

    def answer(self, path, body=b"", status=200, headers=None, times=1):
        """Content-Length is true unless ``headers`` gives another, or None for none."""

        def send(handler):
            handler.send_response(status)
            for name, value in {"Content-Length": len(body), **(headers or {})}.items():
                if value is not None:
                    handler.send_header(name, str(value))
            handler.end_headers()
            handler.wfile.write(body)

        self.queue(path, *[send] * times)

    def asked_for(self, path):
        return [headers for each, headers in self.requests if each == path]

    def handle_error(self, request, client_address):
        """Several tests hang up on the server."""


@pytest.fixture
def mirror(demo_data, tmp_path):
    """A static server on a copy of the demo's files."""
    folder = shutil.copytree(demo_data, tmp_path / "served", ignore=shutil.ignore_patterns("restricted.csv"))
    with Mirror(folder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between attempts, noted and not taken."""
    taken = []
    monkeypatch.setattr(transfer, "sleep", taken.append)
    return taken
