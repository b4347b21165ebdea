"""One panel with its glass, its inputs, its state file and its reports. It is told the time."""

from charpanel.station.station import Station as Station
