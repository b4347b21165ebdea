"""The least that a paho client can do: publish two messages for each, or wait for a last one."""

import sys
import time

from paho.mqtt.client import CallbackAPIVersion, Client, MQTTMessage, MQTTv5
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

# About the sizes of a 20x4's state and screen.
REPORTS = {"reports/state": "s" * 300, "reports/screen": "s" * 1750}


def main() -> None:
    port, topic, last = int(sys.argv[1]), sys.argv[2], sys.argv[3].encode()

    def on_message(client: Client, _data: object, message: MQTTMessage) -> None:
        if not last:
            for name, payload in REPORTS.items():
                client.publish(name, payload, retain=True)
        elif message.payload == last:
            print(time.monotonic(), flush=True)

    client = Client(CallbackAPIVersion.VERSION2, protocol=MQTTv5)
    client.on_message = on_message
    client.on_subscribe = lambda *_: print("ready", flush=True)
    # As the bridge does; or Mosquitto drops what is more than 1,000 behind.
    properties = Properties(PacketTypes.CONNECT)
    properties.ReceiveMaximum = 65535
    client.connect("127.0.0.1", port, properties=properties)
    client.subscribe(topic, qos=1)
    client.loop_forever()


if __name__ == "__main__":
    main()
