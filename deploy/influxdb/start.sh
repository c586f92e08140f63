#!/bin/sh
# Runs InfluxDB. Until it has an admin it takes no statement but the one that makes one, and to repeat that changes nothing.
set -eu
IFS=: read -r user password </secrets/settings/Influx__Token
(
    until echo "CREATE USER $user WITH PASSWORD '$password' WITH ALL PRIVILEGES" | sh /deploy/influxdb/query.sh >/dev/null; do
        kill -0 $$
        sleep 1
    done
) &
exec influxd run -config /deploy/influxdb/influxdb.conf
