"""The one queue, from which one thread takes all that happens."""

import queue
from typing import Generic, TypeVar

T = TypeVar("T")


class EventQueue(Generic[T]):
    """A queue of at most `size` events. Its `wake` is safe to call from a signal handler."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._events: queue.SimpleQueue[tuple[T | None, bool]] = queue.SimpleQueue()
        # A token is room for one event, at a fraction of a Semaphore's cost.
        self._room: queue.SimpleQueue[None] = queue.SimpleQueue()
        self.add_room()

    @property
    def empty(self) -> bool:
        """Whether nothing is waiting."""
        return self._events.empty()

    def add_room(self) -> None:
        """Make as much room again, which frees whoever waits in `put`."""
        for _ in range(self._size):
            self._room.put(None)

    def put(self, event: T) -> None:
        """Add an event, once there is room."""
        self._room.get()
        self._events.put((event, True))

    def post(self, event: T | None) -> None:
        """Add an event at once. This is for a thread that must not wait, and has few events."""
        self._events.put((event, False))

    def wake(self) -> None:
        """Have `get` return None."""
        self.post(None)

    def get(self, timeout: float) -> T | None:
        """The next event, or None if none comes in time."""
        try:
            try:
                # On Python 3.11, a timed get that follows one that succeeded starts with a
                # false alarm. If its time is up by then, it waits for ever.
                event, took_room = self._events.get_nowait()
            except queue.Empty:
                event, took_room = self._events.get(timeout=max(timeout, 0))
        except queue.Empty:
            return None
        if took_room:
            self._room.put(None)
        return event
