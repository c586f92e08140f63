# yaml-language-server: $schema=machine.schema.json
# An overhead crane's 8 t hook block with two sheaves, from a published Czech design calculation.
# "(assumed)" marks what that calculation does not state.
name: Overhead crane 8 t

duty:
  cycles_per_hour: 8 (assumed)
  typical_load: 40 % (assumed)

motions:
  hoist:
    rated_load: 8000 kg
    dead_mass: 150 kg             # the block
    speed: 0.2 m/s
    travel: 12 m (assumed)
    group: M3
    sends: [load_kg, position_m, speed_mps, brake_closed, estop]
    reeving: { falls: 4, efficiency: 0.99 }
    drum: { diameter: 330 mm (assumed) }

    # The design check multiplies the load by 1.3, which gives 103.5 kN,
    # and then the force by 1.3 + 0.39 × the speed in m/s, which gives 142.6 kN.
    design_factors: { load: 1.3, dynamic: 1.378 }

    components:
      rope:
        diameter: 15 mm
        strands: 6
        construction: steel-core (assumed)
        grade: 1770 MPa
        breaking_force: 157.9 kN
        sheave_diameter: 370 mm   # 355 mm at the groove
        required_safety: 4.1
        required_sheave_ratio: 24

      crosshead:
        kind: member
        dynamic: false
        force: lifted_weight / 2
        lever: 69 mm
        section_modulus: 35917 mm3
        strength: 600 MPa
        allowed_stress: 153 MPa

      trunnion:
        kind: member
        dynamic: false
        force: lifted_weight / 2
        lever: 9 mm
        diameter: 50 mm
        kt: 1.9
        shear: true
        strength: 600 MPa (assumed)   # the crosshead's, of which it is a part
        allowed_stress: 99.5 MPa

      side-plate:
        kind: member
        dynamic: false
        force: lifted_weight / 2
        area: 990 mm2             # (120 - 65) mm × 18 mm, beside the pin's hole
        kt: 2.3
        strength: 520 MPa
        surface: hot-rolled (assumed)
        allowed_stress: 132.6 MPa

      sheave-pin:
        kind: member
        dynamic: false
        force: lifted_weight / 2
        lever: 47.5 mm
        diameter: 65 mm
        strength: 500 MPa
        allowed_stress: 127.5 MPa

      hook-shank:
        kind: member
        force: lifted_weight
        diameter: 50.84 mm        # the thread's mean diameter
        yield: 230 MPa
        strength: 400 MPa (assumed)
        kf: 3 (assumed)           # the thread's notch
        allowed_stress: 138 MPa
        checks:
          - name: flank_pressure
            load: lifted_weight / (pi * 52.428 mm * 2.977 mm * 35 mm / 5.5 mm)
            capacity: 57.5 MPa

      sheave-bearing:
        kind: bearing
        part_number: "6213"
        type: ball
        dynamic_rating: 57 kN (assumed)
        static_rating: 40.011 kN
        radial: lifted_weight / 4
        turns: { diameter: 370 mm, ratio: 3 }   # the faster of the two sheaves

      hook-bearing:
        kind: bearing
        part_number: "51213"
        type: ball
        dynamic_rating: 75 kN (assumed)
        static_rating: 189 kN
        axial: lifted_weight
        turns: { per_start: 0.5 (assumed) }

  trolley:
    speed: 0.4 m/s (assumed)
    travel: 18 m (assumed)
    sends: [position_m, brake_closed]

  bridge:
    speed: 0.8 m/s (assumed)
    acceleration: 0.3 m/s2 (assumed)
    travel: 60 m (assumed)
    sends: [position_m, brake_closed]
