# The demo's plant. Each machine is one of the examples in machines/, with these top-level keys laid over it.
# "intensity" multiplies the example's duty; "silent_hours" makes its gateway fall silent that long before the first start.
- id: stacker-1250
  example: stacker-1250
  intensity: 0.12
  keys: |
    name: Stacker, aisle 1
    site: Demo works
    hall: High-bay store
    earlier_use:
      hoist/rope: { consumed: 84 %, basis: recorded }
      hoist-b/rope: { consumed: 69 %, basis: recorded }
      hoist/working-period: { consumed: 31 %, basis: recorded }
      hoist-b/working-period: { consumed: 31 %, basis: recorded }
      hoist/drum-shaft: { consumed: 19 %, basis: recorded }
      hoist-b/drum-shaft: { consumed: 19 %, basis: recorded }

- id: stacker-aisle-2
  example: stacker-1250
  intensity: 0.1
  keys: |
    name: Stacker, aisle 2
    site: Demo works
    hall: High-bay store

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
  intensity: 2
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
  silent_hours: 30
  keys: |
    name: Dispatch crane
    site: Demo works
    hall: Dispatch
    earlier_use:
      hoist/working-period: { consumed: 22 %, basis: documented-process }
