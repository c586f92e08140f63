#!/bin/sh
# Runs Mosquitto, and has it follow the logins and topic rules that CraneMonitor writes.
set -eu
umask 077
cd /mosquitto/data

# Mosquitto wants files that only it can read. CraneMonitor writes the rules first, so no login is copied without its rules.
copy() {
    cp /logins/passwords passwords
    cp /logins/acl acl
}

start() {
    rm -f log session-is-live
    mkfifo log
    mosquitto -c /deploy/mosquitto/mosquitto.conf 2>log &
    broker=$!
    while IFS= read -r line; do
        printf '%s\n' "$line" >&2
        case $line in *"New client connected "*" c0, "*", u'cranemonitor').") : >session-is-live ;; esac
    done <log &
}

stop() {
    [ -z "$broker" ] || kill "$broker"
    wait
}

pause() {
    sleep 1 &
    wait $!
}

broker=
trap 'stop; exit' TERM INT
[ -s /logins/passwords ] || echo 'Waiting for CraneMonitor to write the logins.' >&2
until [ -s /logins/passwords ]; do pause; done
copy
start

while kill -0 "$broker"; do
    if ! cmp -s /logins/passwords passwords || ! cmp -s /logins/acl acl; then
        # A reload takes the rights from a session that was restored from disk and has not connected since,
        # and its messages are then acknowledged and dropped. A restart keeps them.
        if [ -e session-is-live ]; then
            copy
            kill -s HUP "$broker"
        else
            stop
            broker=
            copy
            start
        fi
    fi
    pause
done
exit 1
