"""Sends a panel's screen to one card, and lets its keys act only on what that card has shown.

The bridge guards keys by what the LCD shows, but a card may be behind the LCD. So each event has
its time, a key brings back that of the last one drawn, and the key is refused if

- that was long ago, as when the key has waited in a connection that was stuck;
- a notification has come or gone since; or
- the key is `select`, and anything but a scroll or a clock has changed since.
"""

import math
from dataclasses import asdict
from datetime import datetime, timedelta

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval

from .errors import invalid
from .runtime_data import CharpanelConfigEntry

# Each key, and the feature that a bridge needs for it.
KEYS = {"back": "menu", "previous": "press", "next": "press", "select": "press"}
# There is an event at least this often, so that both ends notice a connection that is stuck.
HEARTBEAT = timedelta(seconds=2)
OLDEST_SEEN = 4.0
# The bridge is asked to report quickly for this long, and again when half of it has passed.
FOLLOW_TIME = 20
# A bridge that is not followed reports a new screen up to this late.
SCREEN_DELAY = 1.0


class CardFeed:
    """One card's subscription. Calling it ends it.

    The user needs the right to read the entity `screen`, and for keys, to control `controls`.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entry: CharpanelConfigEntry,
        connection: ActiveConnection,
        number: int,
        *,
        screen: str,
        controls: str,
    ) -> None:
        self._hass, self._entry, self._panel = hass, entry, entry.runtime_data.panel
        self._connection, self._number = connection, number
        self._screen_entity, self._controls_entity = screen, controls
        self._model = asdict(entry.runtime_data.model)
        self._stops: list[CALLBACK_TYPE] = []
        self._follow_due = -math.inf
        self._notification = self._panel.state and self._panel.state.notification
        self._scene = self._panel.screen and self._panel.screen.scene
        # From when the events show the present notification, or none; and the present scene.
        self._notification_since = self._scene_since = hass.loop.time()

    @property
    def may_see(self) -> bool:
        """Whether the user may read the screen."""
        return self._connection.user.permissions.check_entity(self._screen_entity, POLICY_READ)

    @property
    def may_press(self) -> bool:
        """Whether the user may control the panel, as the action `press` asks too."""
        return self._connection.user.permissions.check_entity(self._controls_entity, POLICY_CONTROL)

    @callback
    def start(self) -> None:
        """Send the present screen, and then each change."""
        self._stops = [
            self._panel.listen("screen", self._on_screen),
            self._panel.listen("state", self._on_state),
            self._panel.listen("availability", self._on_availability),
            self._panel.listen("stop", self._end),
            async_track_time_interval(self._hass, self._beat, HEARTBEAT),
        ]
        self._beat()

    @callback
    def __call__(self) -> None:
        """Stop listening."""
        while self._stops:
            self._stops.pop()()

    async def press(self, key: str, seen: float) -> None:
        """Press a key on a card that shows the event of the time `seen`."""
        panel, now = self._panel, self._hass.loop.time()
        if not self.may_press:
            raise invalid("card_may_not_press")
        if not (self._stops and panel.online and panel.state):
            raise invalid("card_offline")
        panel.require_feature(KEYS[key])
        changed = max(self._notification_since, self._scene_since if key == "select" else -math.inf)
        if not max(changed, now - OLDEST_SEEN) <= seen <= now:
            raise invalid("card_behind")
        if not panel.has_feature("follow"):
            # The key may move a mark, which the card would show late.
            self._scene_since = now + SCREEN_DELAY
        shown = panel.state.shown_id if panel.has_feature("press_id") else None
        await panel.command("press", key=key, **({"id": shown} if shown else {}))

    @callback
    def _on_state(self) -> None:
        if self._panel.state and self._panel.state.notification != self._notification:
            self._notification = self._panel.state.notification
            self._notification_since = self._hass.loop.time() + SCREEN_DELAY

    @callback
    def _on_screen(self) -> None:
        now = self._hass.loop.time()
        if self._panel.screen and self._panel.screen.scene != self._scene:
            self._scene, self._scene_since = self._panel.screen.scene, now
            self._notification_since = min(self._notification_since, now)
        self._send()

    @callback
    def _on_availability(self) -> None:
        # A bridge that has restarted has forgotten that it is followed.
        self._follow_due = -math.inf
        self._beat()

    @callback
    def _beat(self, _: datetime | None = None) -> None:
        panel, now = self._panel, self._hass.loop.time()
        if panel.online and panel.has_feature("follow") and now >= self._follow_due:
            self._follow_due = now + FOLLOW_TIME / 2
            panel.followed_until = now + FOLLOW_TIME
            follow = panel.send_without_waiting("screen/follow", seconds=FOLLOW_TIME)
            self._entry.async_create_background_task(self._hass, follow, "follow the screen")
        self._send()

    def _send(self) -> None:
        if not self.may_see:
            self._end()
            return
        panel = self._panel
        keys = [key for key, feature in KEYS.items() if panel.has_feature(feature)]
        event = {
            "feed": self._number,
            "time": self._hass.loop.time(),
            "name": self._entry.title,
            "model": self._model,
            "screen": panel.screen if panel.online else None,
            "keys": keys if self.may_press else [],
        }
        self._connection.send_event(self._number, event)

    @callback
    def _end(self) -> None:
        """Tell the card to subscribe anew, as after a reload of the entry."""
        self()
        self._connection.send_event(self._number, None)
