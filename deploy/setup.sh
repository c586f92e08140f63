#!/bin/sh
# Makes each password that does not exist yet. Only the containers that mount the volume can read them.
set -eu
umask 022

# A file appears whole or not at all, so a start that is cut short leaves no empty password.
secret() {
    if [ ! -s "$1" ]; then
        password=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
        [ ${#password} -eq 48 ]
        printf '%s%s\n' "$2" "$password" >/secrets/draft
        sync /secrets/draft
        mv /secrets/draft "$1"
    fi
}

mkdir -p /secrets/settings
secret /secrets/settings/Mqtt__Password ''
secret /secrets/settings/Influx__Token 'cranemonitor:'
secret /secrets/pgpass '*:*:*:cranemonitor:'

# The user of deploy/Dockerfile.
[ "$(id -u)" != 0 ] || chown 1654 /logins
