# yaml-language-server: $schema=machine.schema.json
# A hand-cranked railway crane, from a published Czech design calculation. It hoists through a gear pair,
# lowers on a band brake and holds on a ratchet. "(assumed)" marks what that calculation does not state.
# The design check finds its drum shaft just short of the required safety.
name: Hand crane 600 kg

duty:
  cycles_per_hour: 3 (assumed)
  typical_load: 50 % (assumed)

motions:
  hoist:
    rated_load: 600 kg
    dead_mass: 3.8 kg
    travel: 4.5 m
    speed: 0.092786 m/s           # the crank at one turn a second
    max_speed: 0.6 m/s (assumed)  # lowering on the brake
    drive: manual
    sends: [load_kg, position_m]
    reeving: { falls: 2, sheave_efficiency: 0.98 }
    drum: { diameter: 127 mm }

    components:
      rope:
        diameter: 6 mm
        construction: fibre-core
        strands: 6
        grade: 1770 MPa
        breaking_force: 21.2 kN
        sheave_diameter: 145 mm
        required_safety: 4.1
        required_drum_ratio: 18
        required_sheave_ratio: 20

      gear:
        when: hoisting
        module: 4 mm
        face_width: 30 mm
        application_factor: 1.75
        dynamic_factor: 1.1186
        elasticity_factor: 189.8
        zone_factor: 2.4946
        contact_ratio_factor: 0.7067
        pinion:
          teeth: 20
          contact_limit: 1057 MPa
          contact_limit_factor: 0.9764
          contact_factor: 1.0656
          root_limit: 749.7 MPa
          root_limit_factor: 1.01
          form_factor: 2.8
          stress_correction: 1.55
        wheel:
          teeth: 43
          contact_limit: 1016 MPa
          contact_limit_factor: 0.9716
          root_limit: 734.6 MPa
          root_limit_factor: 1.01
          form_factor: 2.47
          stress_correction: 1.66
        required_safety: 1.2

      # In both shafts the teeth's tangential force is drum_torque / 86 mm, and their radial force tan 20° of that.
      crank-shaft:
        kind: shaft
        <<: &steel { strength: 750 MPa, yield: 440 MPa, surface: machined, reliability: 99 %, notch_rule: heywood, torsion_rule: tresca }
        turns: { ratio: 2.15 }
        supports: { a: 537.5 mm, b: 220 mm }
        forces:
          - { when: hoisting, plane: y, at: 490 mm, force: drum_torque / 86 mm }
          - { when: hoisting, plane: z, at: 490 mm, force: 0.36397 * drum_torque / 86 mm }
          # The two cranks push opposite ways, and turn through four cases.
          - { when: hoisting, plane: z, at: 0 mm, force: -225.4 N * force_share, case: cranks along Fr }
          - { when: hoisting, plane: z, at: 757.5 mm, force: 225.4 N * force_share, case: cranks along Fr }
          - { when: hoisting, plane: y, at: 0 mm, force: 225.4 N * force_share, case: cranks along Ft }
          - { when: hoisting, plane: y, at: 757.5 mm, force: -225.4 N * force_share, case: cranks along Ft }
          - { when: hoisting, plane: z, at: 0 mm, force: 225.4 N * force_share (assumed), case: cranks against Fr }
          - { when: hoisting, plane: z, at: 757.5 mm, force: -225.4 N * force_share (assumed), case: cranks against Fr }
          - { when: hoisting, plane: y, at: 0 mm, force: -225.4 N * force_share (assumed), case: cranks against Ft }
          - { when: hoisting, plane: y, at: 757.5 mm, force: 225.4 N * force_share (assumed), case: cranks against Ft }
        sections:
          - { at: 505 mm, diameter: 30 mm, notch_radius: 1 mm, kt: 2.1, kt_torsion: 1.8, torque: 45.08 N·m * force_share }
        required_safety: 2.6 (assumed)

      drum-shaft:
        kind: shaft
        <<: *steel
        supports: { a: 0 mm, b: 321 mm }
        forces:
          - { plane: z, at: 123.5 mm, force: rope_force }
          - { plane: z, at: 273.5 mm, force: 0.36397 * drum_torque / 86 mm }
          - { when: hoisting, plane: y, at: 273.5 mm, force: drum_torque / 86 mm }
          - { when: lowering, plane: y, at: 376 mm, force: 4043 N * force_share }   # the band
          - { when: lowering, plane: z, at: 376 mm, force: 1380 N * force_share }
          - { when: holding, plane: y, at: -42.5 mm, force: 2769 N * force_share }  # the ratchet
        sections:
          - { at: 123.5 mm, diameter: 40 mm, torque: drum_torque }
          - { at: 321 mm, diameter: 40 mm, torque: drum_torque }
        required_safety: 4.1

      bearing-a:
        kind: bearing
        <<: &bearing { type: ball, service_factor: 1.2, reliability: 99 %, required_life: 2000 h }
        dynamic_rating: 19 kN
        shaft: crank-shaft
        support: a
      bearing-b: { kind: bearing, <<: *bearing, dynamic_rating: 15.6 kN, shaft: crank-shaft, support: b }
      bearing-c: { kind: bearing, <<: *bearing, dynamic_rating: 31.9 kN, shaft: drum-shaft, support: a }
      bearing-d: { kind: bearing, <<: *bearing, dynamic_rating: 31.9 kN, shaft: drum-shaft, support: b }

      brake:
        holding_factor: 1.2
        required_safety: 1.2
        band: { diameter: 180 mm, wrap: 3.8 rad, friction: 0.35 }
        lowers_by_slipping: true
        inertia: 0.15 kg·m² (assumed)
        rated_work: 150 MJ (assumed)

      ratchet:
        kind: member
        stress: 77.6 MPa * force_share   # from a finite-element model
        yield: 380 MPa
        strength: 640 MPa (assumed)
        required_static_safety: 4.1
