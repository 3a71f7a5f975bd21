"""The broker when there is no Redis: kombu's filesystem transport, made safe to poll often."""

import contextlib
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # kombu would keep the bindings in a file that a crash can leave empty, and then fail on it.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            # Another worker took it, or a power cut damaged it. Its run is sent again.
            with contextlib.suppress(FileNotFoundError, ValueError):
                content = path.read_bytes()
                path.unlink()
                return loads(content)
        raise Empty

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        # kombu writes in place and reads without a lock, so a worker that polls often
        # would now and then take a message that is still empty, and crash on it.
        partial = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}.partial"
        try:
            partial.write_text(dumps(payload), encoding="utf-8")
            partial.rename(partial.with_suffix(f".{queue}.msg"))
        finally:
            partial.unlink(missing_ok=True)


class Transport(filesystem.Transport):
    """Polls from Celery's event loop, so that the worker gets the same pool as with Redis.

    Its other pool shares one lock among its processes, and hangs if the holder is killed.
    """

    Channel = Channel
    implements = filesystem.Transport.implements.extend(asynchronous=True)

    def register_with_event_loop(self, connection: Any, loop: Any) -> None:
        loop.call_repeatedly(self.polling_interval, self._deliver_one, connection)

    def _deliver_one(self, connection: Any) -> None:
        with contextlib.suppress(TimeoutError):
            self.drain_events(connection, timeout=0)
