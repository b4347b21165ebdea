"""What fingers do to contacts that bounce: lists of (time, line, closed)."""

from bisect import bisect


def bouncing(random, at, line, closed, longest):
    times = sorted(at + random.uniform(0, longest) for _ in range(2 * random.randrange(5)))
    return [(moment, line, closed != bool(n % 2)) for n, moment in enumerate([at, *times])]


def presses(random, count, start, line=0):
    """Each lasts 50 ms or more, and bounces for up to 10 ms at both ends."""
    edges = []
    for _ in range(count):
        for closed in (True, False):
            edges += bouncing(random, start, line, closed, 0.01)
            start += random.choice([0.05, random.uniform(0.05, 0.12)])
    return edges


def turns(random, detents, start, lines=(0, 1), steps=4):
    """Each of `detents` is 1 or -1. Fifty pass in a second, and bounce for up to 2 ms."""
    edges, phase = [], 0
    for direction in detents:
        for _ in range(steps):
            before, phase = phase, (phase + direction) % 4
            line = min(before, phase) % 2 if abs(before - phase) == 1 else 1
            closed = phase in ((1, 2), (2, 3))[line]
            edges += bouncing(random, start, lines[line], closed, 0.002)
            start += 0.02 / steps
    return edges


def grounding(edges):
    """For an expander's `grounded`: the bits that are closed at a time."""

    def grounded(now):
        last = bisect(edges, (now,)) - 1
        return edges[last][2] << edges[last][1] if last >= 0 else 0

    return grounded
