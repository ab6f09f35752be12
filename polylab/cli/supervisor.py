"""Limits on time and memory, and Ctrl-C, for code that heeds no signals.

The command runs in a child process. The parent only watches, so it can stop the child and all its
descendants whether they are in Python, the kernel, cddlib or HiGHS.
"""

from __future__ import annotations

import atexit
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import TYPE_CHECKING, NoReturn

from polylab.lifeline import die_with

if TYPE_CHECKING:
    import psutil

LIMIT_REACHED, FAULT, INTERRUPTED = 3, 4, 130

_TICK = 0.04
_TICKS_PER_CENSUS = 12
_GRACE = 0.4
_SHARE_OF_FREE_MEMORY = 0.9


class _Stop(Exception):
    def __init__(self, reason: str, status: int) -> None:
        self.reason, self.status = reason, status


def supervise(work: Callable[[], int], seconds: float | None, memory: int | None) -> NoReturn:
    """Run ``work`` and exit with its status. Without a ``memory`` limit, it is what is free."""
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    # Held back until each side has its handlers.
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    parent, child = os.getpid(), os.fork()
    if child == 0:
        signal.signal(signal.SIGINT, _interrupt_once)
        signal.signal(signal.SIGTERM, _interrupt_once)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
        _work(work, parent)
    watch = _Watch(child, seconds, memory)
    try:
        for number in stops:
            # Under nohup a hang-up is ignored, and must stay so.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, _stop_on_signal)
        signal.signal(signal.SIGALRM, watch.tick)
        signal.setitimer(signal.ITIMER_REAL, _TICK)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        _deafen()
        if status == -signal.SIGKILL:
            raise _Stop("the system killed the computation, most likely for memory", LIMIT_REACHED)
        if status < 0:
            raise _Stop(f"the computation crashed with {signal.Signals(-status).name}", FAULT)
    except _Stop as stop:
        watch.end()
        show_cursor = "\r\x1b[J\x1b[?25h" if sys.stderr.isatty() else ""
        print(f"{show_cursor}polylab: {stop.reason}", file=sys.stderr, flush=True)
        status = stop.status
    os._exit(status)


def _work(work: Callable[[], int], parent: int) -> NoReturn:
    status = FAULT
    try:
        die_with(parent)
        status = work()
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status)


def _interrupt_once(number: int, frame: FrameType | None) -> NoReturn:
    """The terminal and the parent both pass Ctrl-C on; the second must not break the clean-up."""
    signal.signal(signal.SIGINT, lambda number, frame: None)
    raise KeyboardInterrupt


def _stop_on_signal(number: int, frame: FrameType | None) -> NoReturn:
    _deafen()
    raise _Stop("interrupted", 128 + number)


def _deafen() -> None:
    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)


class _Watch:
    def __init__(self, child: int, seconds: float | None, memory: int | None) -> None:
        self.child, self.seconds, self.memory = child, seconds, memory
        self.chosen = memory is not None
        self.started, self.ticks = time.monotonic(), 0
        self.processes: list[psutil.Process] = []

    def tick(self, number: int, frame: FrameType | None) -> None:
        if self.seconds is not None and time.monotonic() - self.started >= self.seconds:
            _deafen()
            raise _Stop(f"stopped at the time limit of {self.seconds:g} s", LIMIT_REACHED)
        self.ticks += 1
        # A short run ends before psutil is imported.
        if self.ticks % _TICKS_PER_CENSUS == 0 or (self.chosen and not self.processes):
            self._census()
        if self.memory is not None and self._resident() > self.memory:
            _deafen()
            which = "the memory limit" if self.chosen else "the free memory (see --memory-limit)"
            raise _Stop(f"stopped at {which} of {self.memory / 2**20:,.0f} MiB", LIMIT_REACHED)
        signal.setitimer(signal.ITIMER_REAL, _TICK)

    def end(self) -> None:
        """Let the child clean up for a moment, then kill whatever is left."""
        import psutil

        self._census()
        with suppress(ProcessLookupError):
            os.kill(self.child, signal.SIGINT)
        psutil.wait_procs(self.processes[:1], timeout=_GRACE)
        known = self.processes
        self._census()
        for process in {*known, *self.processes}:
            with suppress(psutil.Error):
                process.kill()
        with suppress(ChildProcessError):
            os.waitpid(self.child, 0)

    def _census(self) -> None:
        import psutil

        with suppress(psutil.Error):
            child = psutil.Process(self.child)
            self.processes = [child, *child.children(recursive=True)]
        if self.memory is None:
            free = psutil.virtual_memory().available
            self.memory = int(_SHARE_OF_FREE_MEMORY * free) + self._resident()

    def _resident(self) -> int:
        import psutil

        used = 0
        for process in self.processes:
            with suppress(psutil.Error):
                used += process.memory_info().rss
        return used
