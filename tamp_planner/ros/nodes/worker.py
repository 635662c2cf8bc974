"""A planning process: it answers the requests that arrive on a socket, and ends when the socket closes."""

from __future__ import annotations

import gc
import io
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Iterable
from multiprocessing.connection import Connection
from typing import Any

from tamp_planner.reachability.remote import asking
from tamp_planner.ros.nodes.graph_relay import REPLY, Relay

CANCEL = b"cancel"


class Packer:
    """Pickles requests so that each lasting object crosses once, and stays one object for the worker's caches."""

    def __init__(self) -> None:
        self._sent: dict[int, object] = {}  # holding them keeps their ids from being reused

    def pack(self, request: object, lasting: Iterable[object]) -> bytes:
        wanted = {id(item): item for item in lasting}
        stream = io.BytesIO()
        pickle.dump((list(wanted), {key: item for key, item in wanted.items() if key not in self._sent}), stream)
        self._sent = wanted

        class Referring(pickle.Pickler):
            def persistent_id(self, item: object) -> int | None:
                return id(item) if id(item) in wanted else None

        Referring(stream).dump(request)
        return stream.getvalue()


class Unpacker:
    def __init__(self) -> None:
        self._kept: dict[int, object] = {}

    def unpack(self, data: bytes) -> Any:
        stream = io.BytesIO(data)
        keys, new = pickle.load(stream)
        kept = self._kept = {key: new[key] if key in new else self._kept[key] for key in keys}

        class Resolving(pickle.Unpickler):
            def persistent_load(self, key: int) -> object:
                return kept[key]

        return Resolving(stream).load()


def serve(connection: Connection) -> None:
    """A request is a robot to warm up for, or a task with `plan`'s options. Progress, then the answer, go back."""
    requests: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, requests, replies), daemon=True).start()
    from tamp_planner.planners.planning import plan, warm_up

    unpacker, sending = Unpacker(), threading.Lock()

    def send(*message: object) -> None:
        with sending:
            connection.send(message)

    while True:
        data, cancelled = requests.get()
        subject, options = unpacker.unpack(data)
        if options is None:
            warm_up(subject)
            gc.collect()
            gc.freeze()  # what is loaded stays, and looking through it again and again would slow the search
            send("answer", None)
        else:
            with asking(Relay(send, replies)):
                found = plan(
                    subject, **options, cancelled=cancelled.is_set, progress=lambda *news: send("progress", news)
                )
            send("answer", found)


def _listen(
    connection: Connection,
    requests: queue.SimpleQueue[tuple[bytes, threading.Event]],
    replies: queue.SimpleQueue[bytes],
) -> None:
    cancelled = threading.Event()
    try:
        while True:
            data = connection.recv_bytes()
            if data == CANCEL:
                cancelled.set()
            elif data.startswith(REPLY):
                replies.put(data)
            else:
                cancelled = threading.Event()
                requests.put((data, cancelled))
    except (EOFError, OSError):
        os.killpg(os.getpid(), signal.SIGKILL)  # the server has gone: end with every process that we started


if __name__ == "__main__":
    os.set_inheritable(int(sys.argv[1]), False)
    serve(Connection(int(sys.argv[1])))
