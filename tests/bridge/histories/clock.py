"""A clock for a whole process, which moves only while all of its threads are waiting.

So minutes pass in moments, and a busy machine changes nothing that the process can see. Waiting
threads are woken one at a time, and work takes no time.
"""

import math
import os
import queue
import select
import socket
import threading
import time
from collections import deque
from weakref import WeakSet

from tests.support.waiting import PATIENCE

# Each look at the clock takes this long, so that a loop that spins on it comes to an end.
GLANCE = 1e-6
# An SD card is slow, and the power may fail in the middle of a write.
SYNC_TIME = 0.1

_select, _real_time, _real_sleep = select.select, time.monotonic, time.sleep


class Clock:
    """`now` is the history's time. One thread, which never waits on the clock, runs it."""

    def __init__(self, now, booted):
        self.now = now
        self._booted = booted
        self._waiting = {}
        self._sockets = WeakSet()
        self._changed = threading.Condition()

    def install(self):
        """Replace the standard library's clocks and waits, before anything imports them."""
        time.monotonic = lambda: self._glance() - self._booted
        time.time = lambda: self._glance() + 1_800_000_000
        time.sleep = lambda seconds: self.wait(lambda: False, seconds)
        os.fsync = lambda _: time.sleep(SYNC_TIME)
        threading.Event.wait = lambda event, timeout=None: self.wait(event.is_set, timeout)
        threading.Thread.join = lambda thread, timeout=None: self.wait(
            lambda: not thread.is_alive(), timeout
        )
        select.select = self._select
        queue.SimpleQueue = type("SimpleQueue", (_Queue,), {"wait": self.wait})

    def wait(self, ready, timeout):
        """Block until `ready()` or the timeout, and say whether it is ready."""
        due = math.inf if timeout is None else self.now + timeout
        while not ready() and self.now < due:
            (gate := threading.Lock()).acquire()
            with self._changed:
                self._waiting[threading.current_thread()] = ready, due, gate
                self._changed.notify()
            gate.acquire()
        return bool(ready())

    def settle(self, after_each, news=False):
        """Run the threads until none has anything to do. With `news`, one is about to have."""
        ran, patience = False, _real_time() + 1
        while True:
            self._await_rest()
            after_each()
            for thread, (ready, due, gate) in self._waiting.items():
                if due <= self.now or ready():
                    del self._waiting[thread]
                    gate.release()
                    ran = True
                    break
            else:
                if ran or not news or self._has_unread() or _real_time() > patience:
                    return ran
                _real_sleep(0.001)

    def advance(self, until):
        """Jump to the end of the first timeout, or to `until` if that is sooner."""
        self.now = max(self.now, min([until, *(due for _, due, _ in self._waiting.values())]))

    def _has_unread(self):
        """Whether the news is in a socket whose thread is resting between two batches."""
        return any(_select([one for one in self._sockets if one.fileno() >= 0], [], [], 0))

    def _await_rest(self):
        patience = _real_time() + 3 * PATIENCE
        with self._changed:
            while busy := {*threading.enumerate()} - {*self._waiting, threading.current_thread()}:
                assert _real_time() < patience, f"{busy} waits in a way that `install` lacks"
                # A thread that ends tells nobody.
                self._changed.wait(0.001)

    def _glance(self):
        self.now += GLANCE
        return self.now

    def _select(self, readers, writers, errors, timeout=None):
        self._sockets.update(one for one in readers if isinstance(one, socket.socket))

        def ready():
            try:
                return any(_select(readers, writers, errors, 0))
            except (OSError, ValueError):
                return True

        self.wait(ready, timeout)
        return _select(readers, writers, errors, 0)


class _Queue(deque):
    def __class_getitem__(cls, _item):
        return cls

    def put(self, item):
        self.append(item)

    def empty(self):
        return not self

    def get(self, block=True, timeout=None):
        if not self.wait(self.__len__, timeout if block else 0):
            raise queue.Empty
        return self.popleft()

    def get_nowait(self):
        return self.get(block=False)
