"""Asks the Supervisor for the broker that another app has registered."""

import json
import os
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException

from charpanel.app.settings import Section
from charpanel.app.waiting import NotYetError

ANSWER_TIME = 10
LOGIN_KEYS = ("username", "password", "password_file")

_INSTEAD = "set the option mqtt.url to your broker"


def find_broker(supervisor: str, mqtt: Section) -> None:
    """Complete an [mqtt] section that names no broker. A login that it has is kept."""
    if "url" in mqtt:
        return
    # The answer holds a password, so no message repeats any of it.
    try:
        service = json.loads(_ask(supervisor))["data"]
        url = f"{'mqtts' if service['ssl'] else 'mqtt'}://{service['host']}:{service['port']}"
    except (ValueError, LookupError, TypeError):
        raise NotYetError(f"The Supervisor's answer names no MQTT broker: {_INSTEAD}") from None
    if not any(key in mqtt for key in LOGIN_KEYS):
        mqtt.update(username=service.get("username"), password=service.get("password"))
    mqtt["url"] = url


def _ask(supervisor: str) -> bytes:
    headers = {"Authorization": f"Bearer {os.environ.get('SUPERVISOR_TOKEN', '')}"}
    try:
        with closing(HTTPConnection(supervisor, timeout=ANSWER_TIME)) as connection:
            connection.request("GET", "/services/mqtt", headers=headers)
            response = connection.getresponse()
            body = response.read()
    except (OSError, HTTPException):
        raise NotYetError(
            f"The Supervisor does not answer: if that lasts, restart the app, or {_INSTEAD}"
        ) from None
    if response.status == HTTPStatus.BAD_REQUEST:
        raise NotYetError(
            "No MQTT broker is registered with the Supervisor: "
            f"install and start the Mosquitto broker app, or {_INSTEAD}"
        )
    if response.status != HTTPStatus.OK:
        raise NotYetError(
            f"The Supervisor will not name the MQTT broker (HTTP {response.status}): "
            f"restart the app, or {_INSTEAD}"
        )
    return body
