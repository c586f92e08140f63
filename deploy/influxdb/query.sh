#!/bin/sh
# Runs one InfluxQL statement as CraneMonitor. The password goes through a pipe, so no process list shows it.
printf 'user = "%s"\ndata-urlencode = "q=%s"\n' "$(cat /secrets/settings/Influx__Token)" "${1:-$(cat)}" |
    curl --config - --fail --silent --max-time 20 --noproxy '*' http://127.0.0.1:8086/query
