"""The listening socket, and the server on it."""

import errno
import ipaddress
import logging
import socket
import sys
from contextlib import suppress

import uvicorn
from fastapi import FastAPI

from sdr.errors import QueryError
from sdr.web.searchers import collect_garbage_seldom

_SECONDS_TO_FINISH = 1  # a browser that has paused a recording holds its connection for ever


def listening(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        raise QueryError(_explained(error, host, port)) from error
    # Connections inherit this. Without it, each answer waits 40 ms between its head and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = socket.gethostname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(app: FastAPI, listener: socket.socket) -> None:
    config = uvicorn.Config(
        app,
        log_level="warning",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    server = uvicorn.Server(config)
    # Cutting those connections off is no fault, and must not print a traceback.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not server.should_exit)
    # A search lets go of the interpreter at every array, and would wait 5 ms each time to go on.
    sys.setswitchinterval(0.001)
    collect_garbage_seldom()
    with suppress(KeyboardInterrupt):
        server.run([listener])


def _explained(error: OSError | UnicodeError, host: str, port: int) -> str:
    code = getattr(error, "errno", None)
    if code == errno.EADDRINUSE:
        return f"Port {port} is in use. Choose another with --port; 0 takes any free one."
    if code == errno.EACCES:
        return f"You may not listen on port {port}. Choose one above 1023 with --port."
    return f"Cannot listen on {host!r}. Give an address of this machine with --host."
