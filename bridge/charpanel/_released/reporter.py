"""The module `reporter` as it was released, when an answer was known by its payload."""

import json
from collections import deque
from typing import NamedTuple

from charpanel.panel.commands import Answer
from charpanel.reports import reporter


class Undelivered(NamedTuple):
    """An `answer` that was lost with its connection."""

    payload: str


class Reporter(reporter.Reporter):
    """A `Reporter` that remembers the answers that it has published."""

    forget = reporter.Reporter.republish

    def __init__(self, outlet: reporter.Publisher) -> None:
        super().__init__(outlet)
        self._answers: deque[tuple[str, Answer]] = deque(maxlen=reporter.MOST_NOTICES)

    def answer(self, answer: Answer, now: float) -> None:
        """Publish an answer, while online."""
        name, payload = reporter.encode_answer(answer, now)
        self._answers.append((payload, answer))
        self._publisher.announce(name, payload)

    def undelivered(self, payload: str) -> Answer:
        """Return the latest answer that was published as this."""
        return dict(self._answers).get(payload) or Answer(json.loads(payload)["id"])
