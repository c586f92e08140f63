# Alerting rules for Prometheus. They expect a job named "cranemonitor" that scrapes every process.
# docs/operations.md says what to do about each. The plant's figures come from every process, hence the max().
groups:
  - name: cranemonitor
    rules:
      - alert: CraneMonitorDown
        expr: up{job="cranemonitor"} == 0 or absent(up{job="cranemonitor"})
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "CraneMonitor {{ $labels.instance }} does not answer." }
      - alert: CraneMonitorBlind
        expr: absent(cranemonitor_inbox_messages) or absent(cranemonitor_ledger_lag_seconds) or absent(cranemonitor_machines) or absent(cranemonitor_outbox_messages)
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "No process takes messages, or none can read the database." }
      - alert: CraneMonitorOutage
        expr: max by (part) (cranemonitor_outage) == 1
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "CraneMonitor has the outage {{ $labels.part }}." }
      - alert: CraneMonitorInboxGrowing
        expr: max(cranemonitor_inbox_messages) > 10000 and max(deriv(cranemonitor_inbox_messages[10m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Messages arrive faster than they are stored." }
      - alert: CraneMonitorLedgerBehind
        expr: max(cranemonitor_ledger_lag_seconds) > 60
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "The ledger is {{ $value | humanizeDuration }} behind." }
      - alert: CraneMonitorQuarantineGrowing
        expr: max(delta(cranemonitor_quarantine_messages[15m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "Messages keep going to quarantine, and are not counted." }
      - alert: CraneMonitorMachinesUnseen
        expr: max by (state) (cranemonitor_machines{state=~"stale|unreadable"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "Machines that are {{ $labels.state }}: {{ $value }}." }
      - alert: CraneMonitorDeliveriesStuck
        expr: max(cranemonitor_outbox_age_seconds) > 300 or sum(increase(cranemonitor_deliveries_total{outcome="failed"}[1h])) > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "Mails or webhooks do not go out, so people may not hear of an overload." }
