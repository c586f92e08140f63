#!/bin/sh
# Runs PostgreSQL. The first start makes the cluster and an account, with which CraneMonitor creates its database.
set -eu
if [ ! -d "$PGDATA" ]; then
    # Made under another name, so that a start which is cut short begins again.
    rm -rf "$PGDATA.new"
    initdb --pgdata="$PGDATA.new" --username=postgres --auth=reject --encoding=UTF8 --no-locale --data-checksums --no-instructions
    IFS=: read -r _ _ _ user password </secrets/pgpass
    echo "CREATE ROLE $user LOGIN CREATEDB PASSWORD '$password'" | postgres --single -D "$PGDATA.new" -c exit_on_error=on postgres >/dev/null
    mv "$PGDATA.new" "$PGDATA"
fi
exec postgres --config-file=/deploy/postgres/postgresql.conf
