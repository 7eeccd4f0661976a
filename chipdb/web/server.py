"""Listening on an address."""

import os
import re
import socket
from collections.abc import Callable

import uvicorn

from chipdb.api.database import PathOrUrl
from chipdb.core.errors import ChipdbError
from chipdb.web.app import create_app
from chipdb.web.guard import Access, is_loopback

__all__ = ["serve"]


def serve(
    db: PathOrUrl = None,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    token: str | None = None,
    read_only: bool = False,
    jobs: int = 2,
    ready: Callable[[str, str], None] = lambda database, url: None,
) -> None:
    """Serve until interrupted. `ready` is told the database, without a password, and the URL.

    Slow work goes to other processes, so a script needs `if __name__ == "__main__":`.
    """
    host = host.strip("[]")
    if token is not None and not re.fullmatch("[!-~]+", token):
        raise ChipdbError("the token must be ASCII letters, digits or signs, without spaces")
    if token is None and not is_loopback(host):
        raise ChipdbError(
            f"others could reach {host or 'every address'}, so it needs a token: set CHIPDB_TOKEN, "
            "for example to the output of: openssl rand -hex 24"
        )
    app = create_app(db, Access(token=token, read_only=read_only), jobs=jobs)
    config = uvicorn.Config(app, log_level="warning", ws="none", timeout_graceful_shutdown=3)
    with _listening(host, port) as listener:
        shown = f"[{host}]" if ":" in host else host or "0.0.0.0"
        ready(str(app.state.service.db), f"http://{shown}:{listener.getsockname()[1]}")
        uvicorn.Server(config).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise ChipdbError(
            f"cannot listen on {host}, port {port}: {cause}; give another --host or --port"
        ) from None
    # Connections inherit this. Without it, a body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
