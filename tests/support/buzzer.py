"""An active buzzer on a pin."""


class Buzzer:
    """It counts its `beeps`."""

    def __init__(self, active_low=False):
        self.active_low = active_low
        self.sounding = False
        self.beeps = 0

    def drive(self, level):
        sounding = bool(level) != self.active_low
        self.beeps += sounding and not self.sounding
        self.sounding = sounding

    def heard(self):
        return self.beeps, self.sounding
