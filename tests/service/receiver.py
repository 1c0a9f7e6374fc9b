"""A webhook receiver on loopback that notes each call."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

SECRET = "whsec_" + "dGVzdCBzZWNyZXQh" * 2


class Call(NamedTuple):
    at: float
    path: str
    headers: dict
    body: bytes


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        status, headers = self.server.replies.pop(0) if self.server.replies else (204, {})
        self.server.calls.append(Call(time.monotonic(), self.path, dict(self.headers), body))
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """Answers with `replies`, each a status and headers, and once they are used up with 204."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.calls, self.replies = [], []
        self.port = self.server_address[1]
        self.address = f"127.0.0.1:{self.port}"
        self.url = f"http://{self.address}"
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def calls_for(self, job_id):
        return [call for call in self.calls if call.headers["webhook-id"] == job_id]
