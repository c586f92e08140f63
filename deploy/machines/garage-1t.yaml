# yaml-language-server: $schema=machine.schema.json
# A single-girder bridge crane with a chain hoist, from a published Czech design calculation.
# "(assumed)" marks what that calculation does not state.
name: Garage crane 1 t

duty:
  cycles_per_hour: 5 (assumed)
  typical_load: 35 % (assumed)

motions:
  hoist:
    rated_load: 1000 kg
    speed: 4 m/min
    group: M2
    drive: contactor
    sends: [load_kg, brake_closed]   # a chain hoist has no encoder
    components:
      chain:
        kind: counter
        distance: 1000 km (assumed)
        age: 10 years (assumed)
      contactor:
        kind: counter
        starts: 500000 (assumed)

  trolley:
    speed: 20 m/min
    travel: 8 m                   # the span
    drive: contactor
    sends: [position_m]

  bridge:
    speed: 1 m/s
    acceleration: 0.4 m/s2 (assumed)
    travel: 8.5 m
    moving_mass: 2300 kg
    sends: [position_m, brake_closed]
    components:
      structure:
        class: A1

      girder:
        kind: member
        force: hook_weight + 150 kg * g (assumed)   # with the hoist and its trolley
        lever: 2 m                # a quarter of the span, with the trolley in the middle
        section_modulus: 570 cm3  # HEB 200
        influence: { motion: trolley }
        category: 80 MPa (assumed)
        curve: single-slope (assumed)
        yield: 235 MPa (assumed)
        required_static_safety: 1.5 (assumed)

      joint-bolts:
        kind: member
        force: 6 * (hook_weight + 4810 N)           # with the trolley in the middle
        influence: { motion: trolley (assumed) }
        diameter: 25.706 mm       # the core of an M30
        bolt:
          stiffness: 2013462 N/mm
          flange_stiffness: 7482825 N/mm
          residual_clamp: 30 %
          pitch_diameter: 27.727 mm
          lead_angle: 2.3 deg
          friction_angle: 7.89 deg
        category: 50 MPa (assumed)
        yield: 400 MPa
        required_static_safety: 1.5

      wheels:
        kind: counter
        wheels: { count: 4, diameter: 112 mm, capacity: 2500 kg (assumed) }
        distance: 5000 km (assumed)

      buffers:
        kind: counter
        buffers: { count: 2, capacity: 1000 J (assumed) }
        buffer_hits: 500 (assumed)
