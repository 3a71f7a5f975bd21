"""The broker when there is no Redis: kombu's filesystem transport, with atomic writes."""

import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):  # type: ignore[misc]
    def _put(self, queue: str, payload: dict[str, Any], **kwargs: Any) -> None:
        # kombu writes in place and reads without a lock, so a worker that polls often
        # would now and then take a message that is still empty, and crash on it.
        partial = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}.partial"
        partial.write_text(dumps(payload), encoding="utf-8")
        partial.rename(partial.with_suffix(f".{queue}.msg"))


class Transport(filesystem.Transport):  # type: ignore[misc]
    Channel = Channel
