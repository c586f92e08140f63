# yaml-language-server: $schema=machine.schema.json
# A two-mast storage and retrieval machine, from a published Czech design calculation.
# "(assumed)" marks what that calculation does not state.
name: Stacker 1250

# This example begins as a new machine. Remove this line when you copy it for one that has already worked.
new_at_start: true

duty:
  cycles_per_hour: 60
  typical_load: 60 % (assumed)

motions:
  hoist: &winch
    rated_load: 1250 kg
    dead_mass: 1900 kg            # the carriage, net of the counterweight
    travel: 45 m
    speed: 1.2 m/s
    acceleration: 0.6 m/s2
    ring: 10.8 rad/s              # loaded and at the bottom; 15.4 rad/s at the most
    group: M8 (assumed)
    sends: [load_kg, position_m, brake_closed, estop]
    reeving: { falls: 2, sheave_efficiency: 0.98, further_sheaves: 1 }
    drum: { diameter: 630 mm }

    components:
      rope:
        diameter: 17 mm
        grade: 1960 MPa
        breaking_force: 295.8 kN
        construction: steel-core (assumed)
        sheave_diameter: 517 mm   # 500 mm at the groove
        fall_at_start: 47 m (assumed)
        bends:
          - { name: carriage sheave, falls: 1 }
          - { name: first top sheave, falls: 2, over: reverse-bend (assumed) }
          - { name: second top sheave, falls: 2, offset: 1.5 m (assumed) }
          - { over: drum, falls: 2, offset: 48.5 m (assumed) }
        required_safety: 8.1
        required_sheave_ratio: 26
        required_drum_ratio: 24

      drum-shaft:
        kind: shaft
        supports: { a: 0 mm, b: 1080 mm }
        forces:
          - { force: -690 kg * g, at: -268 mm }   # the gearmotor hangs on the shaft's end
          - { force: rope_force, at: 20 mm (assumed), moves_to: 950 mm (assumed) }
        sections:
          - { at: 27.5 mm, diameter: 100 mm, notch_radius: 0.5 mm, kt: 4.5, kt_torsion: 2.7, torque: drum_torque }
        strength: 470 MPa
        yield: 295 MPa
        surface: ground
        reliability: 99.9 %
        required_safety: 1.2 (assumed)
        lead_time: 12 weeks (assumed)

      drum-bearing-a:
        kind: bearing
        type: roller
        dynamic_rating: 425 kN
        shaft: drum-shaft
        support: a
        axial: rope_force * 20 mm / (pi * 630 mm)   # from the pitch of the groove
        e: 0.24
        y1: 2.8
        x2: 0.67 (assumed)
        y2: 4.2 (assumed)

      drum-bearing-b:
        kind: bearing
        type: roller
        dynamic_rating: 325 kN
        shaft: drum-shaft
        support: b

      sheave-axle:
        kind: member
        force: 1.4 * rope_force
        lever: 29.15 mm
        diameter: 80 mm
        notch_radius: 2 mm
        kt: 2.4
        strength: 530 MPa
        yield: 305 MPa
        surface: ground
        reliability: 99.9 %
        required_safety: 1.2 (assumed)

      counterweight-rope:
        kind: rope
        force: 1200 kg * g / 2 / (0.98 * 0.98)   # one of two ropes, over two sheaves, whatever the payload
        diameter: 10 mm
        grade: 1960 MPa (assumed)
        breaking_force: 100.1 kN
        sheave_diameter: 260 mm   # 250 mm at the groove
        fall_at_start: 47 m (assumed)
        bends:
          - { name: first top sheave, falls: 1 }
          - { name: second top sheave, falls: 1, offset: 1.5 m (assumed) }
        required_safety: 7.4
        required_sheave_ratio: 26 (assumed)   # the hoist rope's

      brake:
        torque: 600 N·m (assumed)
        turns: { ratio: 21.15 }   # on the 1,480 rpm motor's shaft
        inertia: 0.4459 kg·m²     # the rotor's 0.343, times 1.3 for the rest
        rated_work: 1500 MJ (assumed)
        required_safety: 1.5 (assumed)

      drum-shell:
        kind: member
        stress: rope_force / (19 mm * 20 mm)   # wall times groove pitch
        allowed_stress: 100 MPa
        strength: 520 MPa (assumed)

      drum-key:
        kind: member
        stress: 4 * drum_torque / (100 mm * 16 mm * 287 mm)
        allowed_stress: 100 MPa
        strength: 600 MPa (assumed)

      counterweight-axle:
        kind: member
        force: 17.16 kN
        lever: 24 mm
        diameter: 40 mm
        strength: 530 MPa (assumed)
        yield: 305 MPa

  # The second winch is the same, and runs in step with the first.
  hoist-b:
    <<: *winch
    level_with: hoist
    level_tolerance: 20 mm

  travel:
    speed: 2.5 m/s (assumed)
    acceleration: 0.5 m/s2 (assumed)
    travel: 80 m (assumed)
    sends: [position_m, brake_closed]
