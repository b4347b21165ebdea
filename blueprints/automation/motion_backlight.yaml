blueprint:
  name: Panel backlight that follows motion
  description: Turns on a panel's backlight while somebody is near. It stays off during quiet hours.
  domain: automation
  input:
    motion:
      name: Motion sensor
      selector:
        entity:
          filter:
            domain: binary_sensor
            device_class: [motion, occupancy, presence]
    backlight:
      name: Backlight
      selector:
        entity:
          filter:
            integration: charpanel
            domain: light
    linger:
      name: Stay on for
      description: How long the backlight stays on after the last motion.
      default: 60
      selector:
        number:
          min: 0
          max: 3600
          unit_of_measurement: s
    quiet_from:
      name: Quiet hours start
      default: "23:00:00"
      selector:
        time:
    quiet_until:
      name: Quiet hours end
      default: "06:30:00"
      selector:
        time:

mode: restart

triggers:
  - trigger: state
    entity_id: !input motion
    to: "on"
  - trigger: state
    entity_id: !input motion
    from: "on"
    for:
      seconds: !input linger
  - trigger: time
    at:
      - !input quiet_from
      - !input quiet_until
  - trigger: state
    entity_id: !input backlight
    from: unavailable
  - trigger: state
    entity_id: !input backlight
    attribute: alert
    from: true
  - trigger: state
    entity_id: !input backlight
    attribute: woken
    from: true

actions:
  - if:
      - condition: state
        entity_id: !input motion
        state: "on"
      - condition: time
        after: !input quiet_until
        before: !input quiet_from
    then:
      - action: light.turn_on
        target:
          entity_id: !input backlight
    else:
      # Switching off would overrule a notification that has lit the panel. Its end brings us back.
      - condition: not
        conditions:
          - condition: state
            entity_id: !input backlight
            attribute: alert
            state: true
          - condition: state
            entity_id: !input backlight
            attribute: woken
            state: true
      - action: light.turn_off
        target:
          entity_id: !input backlight
