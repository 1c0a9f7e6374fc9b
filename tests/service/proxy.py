"""A TCP proxy on loopback, as the one address of a managed Redis."""

import socket
import threading
from contextlib import suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer


class _Handler(BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server.target)) as far:
            back = [far, self.request, self.server.rewrite]
            threading.Thread(target=_pass_on, args=back, daemon=True).start()
            _pass_on(self.request, far, bytes)


def _pass_on(source, destination, rewrite):
    with suppress(OSError):
        destination.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(2**16):
            destination.sendall(rewrite(data))
    with suppress(OSError):
        destination.shutdown(socket.SHUT_RDWR)


class Proxy(ThreadingTCPServer):
    """New connections go to the port `target`. Open ones stay where they are, as with DNS."""

    daemon_threads = True
    request_queue_size = 128

    def __init__(self, target, rewrite=bytes):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.target, self.rewrite, self.port = target, rewrite, self.server_address[1]
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
