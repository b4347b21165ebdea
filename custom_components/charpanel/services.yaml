notify:
  target: &panels
    entity:
      - domain: notify
        integration: charpanel
      - domain: notify
        integration: group
  fields:
    message:
      required: true
      example: ':bell: Someone is at the door'
      selector:
        text:
          multiline: true
    title:
      selector:
        text:
    duration:
      selector:
        number:
          min: 0
          max: 86400
          mode: box
          unit_of_measurement: s
    priority:
      default: normal
      selector:
        select:
          translation_key: priority
          options:
            - low
            - normal
            - high
    id:
      example: doorbell
      selector:
        text:
    wake:
      selector:
        boolean:
    flash:
      selector:
        boolean:
    sound:
      selector:
        select:
          translation_key: sound
          options: [none, once, repeat]
    color:
      selector:
        color_rgb:
    markup:
      default: true
      selector:
        boolean:

ask:
  target: *panels
  fields:
    message:
      required: true
      example: Close the garage?
      selector:
        text:
          multiline: true
    choices:
      required: true
      example: '["Yes", "No"]'
      selector:
        text:
          multiple: true
    wait_for:
      default: first
      selector:
        select:
          translation_key: wait_for
          options:
            - first
            - all
    title:
      selector:
        text:
    duration:
      selector:
        number:
          min: 0
          max: 86400
          mode: box
          unit_of_measurement: s
    priority:
      default: normal
      selector:
        select:
          translation_key: priority
          options:
            - low
            - normal
            - high
    wake:
      selector:
        boolean:
    flash:
      selector:
        boolean:
    sound:
      selector:
        select:
          translation_key: sound
          options: [none, once, repeat]
    color:
      selector:
        color_rgb:
    markup:
      default: true
      selector:
        boolean:

press:
  target: *panels
  fields:
    key:
      required: true
      selector:
        select:
          translation_key: key
          options:
            - next
            - previous
            - select
            - back
            - wake
    id:
      example: doorbell
      selector:
        text:

dismiss:
  target: *panels
  fields:
    id:
      example: doorbell
      selector:
        text:

set_page:
  target: *panels
  fields:
    name:
      required: true
      example: Washing machine
      selector:
        text:
    text:
      required: true
      example: ':sun: Fine all day'
      selector:
        text:
          multiline: true
    align:
      selector:
        select:
          translation_key: align
          options:
            - left
            - center
            - right
    overflow:
      selector:
        select:
          translation_key: overflow
          options:
            - scroll
            - cut
    big:
      selector:
        boolean:
    color:
      selector:
        color_rgb:
    markup:
      default: true
      selector:
        boolean:
    duration:
      default: 10
      selector:
        number:
          min: 0
          max: 86400
          mode: box
          unit_of_measurement: s
    lifetime:
      selector:
        number:
          min: 0
          max: 31536000
          mode: box
          unit_of_measurement: s
    order:
      selector:
        number:
          min: -999
          max: 999
          mode: box

show_page:
  target: *panels
  fields:
    page:
      required: true
      example: Weather
      selector:
        text:
    hold:
      default: 60
      selector:
        number:
          min: 0
          max: 86400
          mode: box
          unit_of_measurement: s

remove_page:
  target: *panels
  fields:
    name:
      required: true
      example: Washing machine
      selector:
        text:

define_glyph:
  target: *panels
  fields:
    name:
      required: true
      example: cup
      selector:
        text:
    rows:
      example: '.#.#. ..... ####. #..## #..## ####. .....'
      selector:
        text:
          multiline: true

clear:
  target: *panels
