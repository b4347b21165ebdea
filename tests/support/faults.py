"""What relays, motors and loose wires do to an LCD."""


def stray_pulse(rig, random, rs=0, data=None):
    rig.clock.elapsed += 0.003
    data = random.randrange(256) if data is None else data
    unwired = 0x0F if len(rig.module.wiring.data) == 4 else 0
    rig.controller.latch(rig.clock.now(), rs, 0, data | unwired)
    rig.clock.elapsed += 0.003


def lost_nibble(rig, random):
    stray_pulse(rig, random, rs=random.randrange(2))


def noise(rig, random):
    for _ in range(random.randint(2, 60)):
        lost_nibble(rig, random)


def corrupt_patterns(rig, random):
    rig.controller.patterns[:] = random.randbytes(64)


def corrupt_cell(rig, random):
    rig.controller.cells[random.randrange(8)] ^= random.randint(1, 255)


def wrong_modes(rig, random):
    controller = rig.controller
    controller.underline, controller.blink, controller.auto_shift = True, True, True
    controller.on, controller.two_line = random.random() < 0.5, random.random() < 0.5
    controller.shift, controller.step = random.randint(1, 39), -1


def lcd_power_dip(rig, _random):
    rig.controller.power_on(rig.clock.now())


def light_power_dip(rig, _random):
    if rig.light:
        rig.light.power_on()


def whole_power_dip(rig, random):
    if rig.chip:
        rig.chip.power_on()
    light_power_dip(rig, random)
    for controller in rig.module.controllers:
        controller.power_on(rig.clock.now())


FAULTS = [
    lost_nibble,
    noise,
    corrupt_patterns,
    corrupt_cell,
    wrong_modes,
    lcd_power_dip,
    light_power_dip,
    whole_power_dip,
]
