"""How either end of the pipe waits for the other. Both Pythons import this."""

from __future__ import annotations

import os
import select
import time
from typing import Any

_POLL_SECONDS = 0.0005


def poll_briefly(pipe: Any) -> None:
    """Waking a sleeping process takes longer than most formulas do, so stay awake a moment."""
    if not hasattr(os, "sched_yield"):
        return
    until = time.perf_counter() + _POLL_SECONDS
    while not select.select([pipe], [], [], 0)[0] and time.perf_counter() < until:
        os.sched_yield()
