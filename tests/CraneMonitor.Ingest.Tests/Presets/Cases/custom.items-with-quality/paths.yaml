topic: plant/#
preset: custom
paths:
  items: $.data[*]
  tag: n
  value: r.v
  quality: r.q
  time: $.at
