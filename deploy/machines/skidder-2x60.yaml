# yaml-language-server: $schema=machine.schema.json
# A forestry tractor's two-drum winch, from a published Czech design calculation. One worm gear drives both drums
# through plate clutches. "(assumed)" marks what that calculation does not state.
name: Skidder winch 2 × 60 kN

duty:
  cycles_per_hour: 6 (assumed)
  typical_load: 45 % (assumed)

motions:
  left: &drum
    rated_force: 60 kN            # on the bare drum
    speed: 0.5776 m/s             # 540 rpm through 1:14, on the first layer
    travel: 100 m                 # rope wound in
    drive: contactor
    sends: [force_kn, position_m, brake_closed]
    drum: { diameter: 286 mm, turns_per_layer: 15, rope_diameter: 12 mm }   # on a 274 mm core, 180 mm wide

    components:
      rope:
        diameter: 12 mm
        grade: 1960 MPa (assumed)
        breaking_force: 130 kN (assumed)
        strands: 6 (assumed)
        required_safety: 2 (assumed)

      clutch:
        holding_factor: 1.3 (assumed)
        plates: { faces: 4, inner_radius: 193 mm, outer_radius: 228 mm, friction: 0.4, allowed_pressure: 1 MPa }
        inertia: 4 kg·m² (assumed)
        rated_work: 200 MJ (assumed)
        rated_operations: 200000 (assumed)

      brake:
        torque: 9590 N·m          # it holds 70 kN on the core
        band: { diameter: 510 mm, wrap: 5.9 rad, friction: 0.35 }
        inertia: 4 kg·m² (assumed)
        rated_work: 200 MJ (assumed)
        rated_operations: 300000 (assumed)
        required_safety: 1.1 (assumed)

  right: *drum

# Here torque_share is 1 with both drums at their rated torque, and 0.5 with one.
shared:
  drive:
    motions: [left, right]
    components:
      worm-gear:
        kind: gear
        rated_life: 6000 h
        exponent: 3 (assumed)

      chain:
        kind: gear
        rated_life: 6000 h
        exponent: 3 (assumed)
        checks:
          # 71.5 kW at 6.545 m/s (540 rpm on a 231.47 mm sprocket), and the chain's own centrifugal pull.
          - name: safety_factor
            load: 71.5 kW / 6.545 m/s * torque_share + 14.2 kg/m * 6.545 m/s * 6.545 m/s
            capacity: 324 kN
            required_safety: 7

      main-shaft:
        kind: shaft
        sections:
          - { diameter: 120 mm, stress: 143.1 MPa * torque_share }   # from the designer's model
        strength: 600 MPa (assumed)
        yield: 260 MPa
        reliability: 90 % (assumed)
        required_static_safety: 1.5 (assumed)

      worm-bearing:
        kind: bearing
        type: roller
        dynamic_rating: 162 kN
        radial: 28.41 kN * torque_share
        turns: { speed: 540 rpm }
        lubrication_factor: 0.65
        required_life: 6000 h

      wheel-bearing:
        kind: bearing
        type: roller
        dynamic_rating: 242 kN
        e: 0.46
        x2: 0.4
        y2: 1.3
        load_cases:
          - { loaded: [left, right], radial: 46.41 kN, axial: 32.88 kN }
          - { loaded: left, radial: 72.06 kN, axial: 29.09 kN }
          - { loaded: right, radial: 48.61 kN, axial: 38.75 kN }
        required_life: 6000 h
