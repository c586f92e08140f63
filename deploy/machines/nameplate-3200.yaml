# yaml-language-server: $schema=machine.schema.json
# The least that describes a crane: what its nameplate says. Every value here is assumed.
# The group gives the hoist a working period, and every motion has its starts, hours and distance counted.
name: Workshop crane 3.2 t

motions:
  hoist:
    rated_load: 3200 kg (assumed)
    group: M5 (assumed)
    speed: 0.125 m/s (assumed)
  trolley:
    speed: 0.5 m/s (assumed)
  bridge:
    speed: 0.5 m/s (assumed)

# Nothing is said of its past, so its status is "unknown". Either declare it new:
#
#   new_at_start: true
#
# or enter its use so far:
#
#   earlier_use:
#     hoist/working-period: { running_time: 900 h, basis: documented-production }
