"""A week's graph of a sensor that changes each second, from Home Assistant's own recorder."""

import asyncio
import logging
import os
import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager, closing
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from homeassistant import bootstrap, config_entries, loader
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import async_initialize_recorder, get_instance
from homeassistant.setup import async_setup_component

from benchmarks.processes import megabytes
from benchmarks.results import figure, heading
from custom_components.charpanel.pages.charts import GRAPHS
from custom_components.charpanel.pages.history import History
from custom_components.charpanel.pages.row_numbers import Reading

SENSOR = "sensor.power"
WEEK = GRAPHS["graph_7d"]
SECONDS = int(WEEK.total_seconds())
DATABASE = "home-assistant_v2.db"
CELLS = 20


@asynccontextmanager
async def home(folder: Path) -> AsyncIterator[HomeAssistant]:
    """Home Assistant with only its recorder, on SQLite."""
    hass = HomeAssistant(str(folder))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    async_initialize_recorder(hass)
    assert await async_setup_component(hass, "recorder", {"recorder": {"auto_purge": False}})
    await hass.async_start()
    await get_instance(hass).async_recorder_ready.wait()
    await get_instance(hass).async_block_till_done()
    try:
        yield hass
    finally:
        await hass.async_stop()


async def record_a_week(folder: Path) -> None:
    """Have the recorder write one state, and copy it for each second. It rises to 6,048 W."""
    async with home(folder) as hass:
        hass.states.async_set(SENSOR, "6048", {"unit_of_measurement": "W", "device_class": "power"})
    with closing(sqlite3.connect(folder / DATABASE)) as database, database:
        database.execute(
            """WITH RECURSIVE seconds(n) AS
            (SELECT 0 UNION ALL SELECT n + 1 FROM seconds LIMIT :all)
            INSERT INTO states (metadata_id, attributes_id, state, last_updated_ts)
            SELECT metadata_id, attributes_id, n / 100.0, last_updated_ts - :all + n
            FROM (SELECT * FROM states LIMIT 1), seconds""",
            {"all": SECONDS},
        )


def add_statistics(folder: Path) -> None:
    """Add the mean of each hour, and of each five minutes, that has ended."""
    with closing(sqlite3.connect(folder / DATABASE)) as database, database:
        database.execute(
            """INSERT INTO statistics_meta
            (id, statistic_id, source, unit_of_measurement, unit_class, mean_type, has_sum)
            VALUES (1, ?, 'recorder', 'W', 'power', 1, 0)""",
            [SENSOR],
        )
        for table, step in (("statistics", 3600), ("statistics_short_term", 300)):
            database.execute(
                f"""INSERT INTO {table} (metadata_id, start_ts, mean)
                SELECT 1, CAST(last_updated_ts / :step AS INT) * :step AS start, AVG(state)
                FROM states GROUP BY start HAVING start + :step < :now""",
                {"step": step, "now": time.time()},
            )


def forget_peak() -> None:
    """Set the process's peak of memory back to its present size."""
    Path("/proc/self/clear_refs").write_text("5")


async def draw(folder: Path) -> tuple[float, float]:
    """The megabytes by which a graph raises the process's peak, and its seconds of CPU time."""
    async with home(folder) as hass:
        forget_peak()
        size, began, read = megabytes(os.getpid()), time.process_time(), asyncio.Event()
        history = History(hass, (SENSOR, None, WEEK), read.set)
        await read.wait()
        averages = history.averages(CELLS, Reading(SECONDS / 100, "W"))
        cost = megabytes(os.getpid(), "VmHWM") - size, time.process_time() - began
        history.stop()
    for cell, average in enumerate(averages):
        assert abs(average - (cell + 0.5) / CELLS * SECONDS / 100) < 50, averages
    return cost


def _run(work: Callable[[Path], Coroutine], folder: Path) -> Any:
    logging.getLogger("homeassistant.loader").setLevel(logging.ERROR)
    return asyncio.run(work(folder))


if __name__ == "__main__":
    heading(f"A week's graph of {SECONDS:,} states")
    # Each step has a new process, so that none reuses the memory that another has freed.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as name, pool:
        folder = Path(name)
        pool.submit(_run, record_a_week, folder).result()
        memory, seconds = pool.submit(_run, draw, folder).result()
        figure("From states: memory", memory, "MB", most=20)
        figure("  CPU time", seconds, "s")
        add_statistics(folder)
        memory, seconds = pool.submit(_run, draw, folder).result()
        figure("With statistics: memory", memory, "MB", most=20)
        figure("  CPU time", seconds, "s", most=0.5)
