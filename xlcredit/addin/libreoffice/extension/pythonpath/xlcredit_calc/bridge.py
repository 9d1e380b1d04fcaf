"""The way to our interpreter: one worker process, started on the first request and kept."""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from .waiting import poll_briefly

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text("utf-8"))
_PROTOCOL = 4
_SECONDS_BETWEEN_STARTS = 30
_NO_ANSWER = "xlcredit's Python does not answer. To see why, run: xlcredit doctor --libreoffice"


class Refusal(Exception):
    """Its message is for the analyst."""


class _Worker:
    def __init__(self) -> None:
        self._process: Any = None
        self._lock = threading.Lock()
        self._next_start = 0.0

    def ask(self, name: str, *arguments: Any) -> Any:
        request = pickle.dumps((name, arguments), _PROTOCOL)
        with self._lock:
            reply = self._process and self._exchange(request)
            # Without the pause, each of ten thousand cells would wait for a start that fails.
            if not reply and time.monotonic() >= self._next_start:
                reply = self._start() and self._exchange(request)
                if not reply:
                    self._next_start = time.monotonic() + _SECONDS_BETWEEN_STARTS
        refusal, result = reply or (_NO_ANSWER, None)
        if refusal:
            raise Refusal(refusal)
        return result

    def _start(self) -> bool:
        # LibreOffice's own libraries must not stand in for those of our interpreter.
        environment = {k: v for k, v in os.environ.items() if "libreoffice" not in v.lower()}
        environment.setdefault("PATH", os.defpath)
        with suppress(OSError):
            self._process = subprocess.Popen(
                SETTINGS["command"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=Path(SETTINGS["command"][0]).parent,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        return self._process is not None

    def _exchange(self, request: bytes) -> Any:
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            poll_briefly(self._process.stdout)
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._process.kill()
            self._process.wait()
            self._process = None
            return None


ask = _Worker().ask
