"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from typing import Any

from .panel import Panel
from .reports import Info, Model
from .runtime_data import CharpanelConfigEntry, CharpanelData

__all__ = ["CharpanelConfigEntry", "RuntimeData"]


class RuntimeData(CharpanelData):
    """`CharpanelData`, with the parameters that it had. Release 1.0.0 had only the first three."""

    def __init__(
        self, panel: Panel, info: Info, model: Model, belongings: Any = None, formats: Any = None
    ) -> None:
        super().__init__(panel, info, model, belongings, formats)
