# The demo's plant. Each machine is one of the examples in machines/, with these top-level keys laid over it.
# "intensity" multiplies the example's duty; "silent_hours" makes its gateway fall silent that long before the first start.
# "zero_drift" makes its load cell's zero creep down by that much of rated in the days before the first start, and stay there.
# "maintenance" is recorded at the first start, and its days count from then.
- id: stacker-1250
  example: stacker-1250
  intensity: 0.1
  maintenance:
    records:
      - subject: hoist/rope
        days_ago: 24
        work: '{ "kind": "inspection", "verdict": "watch", "broken_wires_30d": 2, "at_m": 87 }'
        done_by: Rope inspector
        note: Dry over the top sheaves. Greased.
    inspections:
      - { subject: hoist/rope, name: Rope inspection, every_days: 30, due_in_days: 6 }
      - { name: Yearly inspection, every_days: 365, due_in_days: 140 }
  keys: |
    name: Stacker, aisle 1
    site: Demo works
    hall: High-bay store
    earlier_use:
      hoist/rope: { consumed: 87.5 %, basis: recorded }
      hoist-b/rope: { consumed: 74 %, basis: recorded }
      hoist/working-period: { consumed: 31 %, basis: recorded }
      hoist-b/working-period: { consumed: 31 %, basis: recorded }
      hoist/drum-shaft: { consumed: 19 %, basis: recorded }
      hoist-b/drum-shaft: { consumed: 19 %, basis: recorded }

- id: overhead-8t
  example: overhead-8t
  maintenance:
    records:
      - subject: hoist/rope
        days_ago: 12
        work: '{ "kind": "replacement", "part_number": "WR-6x36-IWRC", "serial_number": "R-20417" }'
        done_by: Day shift
        note: The old rope was kinked by a side pull.
    inspections:
      - { name: Yearly inspection, every_days: 365, due_in_days: 45 }
  keys: |
    name: Assembly crane 8 t
    site: Demo works
    hall: Assembly
    working_hours: Mon-Sat 06:00-22:00
    new_at_start: true
    earlier_use:
      hoist/working-period: { running_time: 4100 h, basis: documented-process, spectrum: [{ load: 50 %, time: 50 % }, { load: 0 %, time: 50 % }] }
      hoist/rope: { consumed: 35 %, basis: recorded }
      hoist/hook-shank: { consumed: 12 %, basis: recorded }

- id: garage-1t
  example: garage-1t
  keys: |
    name: Garage crane 1 t
    site: Demo works
    hall: Workshop
    working_hours: Mon-Fri 06:00-14:30
    new_at_start: true
    earlier_use:
      hoist/chain: { consumed: 41 %, basis: recorded }
      hoist/contactor: { consumed: 58 %, basis: recorded }
      hoist/working-period: { consumed: 18 %, basis: recorded }

- id: hand-crane-600
  example: hand-crane-600
  overloads_per_week: 0   # nobody could crank one up
  keys: |
    name: Siding hand crane
    site: Demo yard
    hall: Rail siding
    working_hours: Mon-Fri 07:00-15:00
    new_at_start: true

- id: skidder-2x60
  example: skidder-2x60
  overloads_per_week: 0   # its clutches slip first
  intensity: 0.5
  keys: |
    name: Skidder winch
    site: Demo yard
    hall: Timber yard
    working_hours: Mon-Fri 07:00-15:00
    new_at_start: true

- id: nameplate-3200
  example: nameplate-3200
  keys: |
    name: Tool room crane
    site: Demo works
    hall: Workshop
    in_service_since: 2011-05-01
    working_hours: Mon-Fri 06:00-14:30

- id: press-shop-crane
  example: nameplate-3200
  keys: |
    name: Press shop crane
    site: Demo works
    hall: Press shop
    in_service_since: 1998-09-01
    earlier_use:
      hoist/working-period:
        running_time: 7400 h
        basis: documented-production
        spectrum: [{ load: 100 %, time: 12 % }, { load: 60 %, time: 28 % }, { load: 0 %, time: 60 % }]

- id: dispatch-crane
  example: nameplate-3200
  intensity: 0.5
  silent_hours: 30
  keys: |
    name: Dispatch crane
    site: Demo works
    hall: Dispatch
    earlier_use:
      hoist/working-period: { consumed: 22 %, basis: documented-process }

- id: foundry-crane
  example: overhead-8t
  intensity: 0.5
  overloads_per_week: 0   # the drift is all that is wrong with it
  zero_drift: { percent: 8, from_days_ago: 21, to_days_ago: 3 }
  keys: |
    name: Foundry crane 8 t
    site: Demo works
    hall: Foundry
    new_at_start: true
