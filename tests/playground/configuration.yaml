# No default_config: it would scan the network.
homeassistant:
  name: Playground
  country: GB
  language: en
  time_zone: Europe/London
  unit_system: metric

automation: !include automations.yaml

automation laundry:
  - alias: Start the laundry
    triggers:
      - trigger: homeassistant
        event: start
    actions:
      - action: timer.start
        target:
          entity_id: timer.laundry

timer:
  laundry:
    name: Laundry
    duration: "00:48:00"

input_number:
  outside:
    name: Set the outside temperature
    min: -20
    max: 40
    step: 0.1
    initial: 8.5

input_boolean:
  door:
    name: Open the front door

template:
  - weather:
      - name: Outside
        unique_id: outside
        condition: rainy
        temperature: "{{ states('input_number.outside') }}"
        humidity: "86"
        forecast_daily: >
          {% set days = namespace(all=[]) %}
          {% for sky in ['rainy', 'cloudy', 'sunny', 'snowy', 'fog'] %}
          {% set days.all = days.all + [{
            'datetime': (today_at('12:00') + timedelta(days=loop.index0)).isoformat(),
            'condition': sky, 'temperature': 12 - loop.index, 'templow': 3 - loop.index}] %}
          {% endfor %}
          {{ days.all }}
        forecast_hourly: >
          {% set hours = namespace(all=[]) %}
          {% set start = now().replace(minute=0, second=0, microsecond=0) %}
          {% for sky in ['rainy', 'rainy', 'cloudy', 'partlycloudy', 'cloudy', 'fog'] * 4 %}
          {% set hours.all = hours.all + [{
            'datetime': (start + timedelta(hours=loop.index)).isoformat(),
            'condition': sky, 'temperature': 6 + loop.index % 6,
            'precipitation_probability': 80 if sky == 'rainy' else 10}] %}
          {% endfor %}
          {{ hours.all }}
  - sensor:
      - name: Solar
        unique_id: solar
        state: "1840"
        device_class: power
        unit_of_measurement: W
  - binary_sensor:
      - name: Front door
        unique_id: front_door
        state: "{{ is_state('input_boolean.door', 'on') }}"
        device_class: door

# These have devices and areas. Their readings are in home.py.
mqtt:
  - climate:
      name: null
      unique_id: thermostat
      modes: [heat, "off"]
      mode_state_topic: home/thermostat/mode
      current_temperature_topic: home/thermostat/temperature
      temperature_command_topic: home/thermostat/target
      temperature_state_topic: home/thermostat/target
      retain: true
      device:
        identifiers: thermostat
        name: Heating
        suggested_area: Living room
  - sensor:
      unique_id: loft
      state_topic: home/loft/temperature
      device_class: temperature
      unit_of_measurement: °C
      device:
        identifiers: loft
        name: Acme Air Sensor Loft
        manufacturer: Acme
        model: Air Sensor
        suggested_area: Loft
  - sensor:
      name: Current temperature
      unique_id: greenhouse
      state_topic: home/greenhouse/temperature
      device_class: temperature
      unit_of_measurement: °C
      device:
        identifiers: greenhouse
        name: Greenhouse
  - sensor:
      name: Remaining time
      unique_id: dishwasher
      state_topic: home/dishwasher/remaining
      device_class: duration
      unit_of_measurement: min
      device:
        identifiers: dishwasher
        name: Dishwasher
        suggested_area: Kitchen
  - sensor:
      name: Battery level
      unique_id: car
      state_topic: home/car/battery
      device_class: battery
      unit_of_measurement: "%"
      device:
        identifiers: car
        name: Car
