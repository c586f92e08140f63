# A plant on one server: docker compose up --detach --build. docs/deploy.md says what has been run, and what has not.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: "5" }

x-server: &server
  <<: *confined
  init: true
  restart: unless-stopped
  stop_grace_period: 1m

services:
  # Makes the passwords at the first start, and ends.
  setup:
    <<: *confined
    image: &postgres postgres:15.18-bookworm
    entrypoint: [sh, /deploy/setup.sh]
    cap_add: [CHOWN]
    network_mode: none
    volumes:
      - ./deploy/setup.sh:/deploy/setup.sh:ro
      - secrets:/secrets
      - logins:/logins

  cranemonitor:
    <<: *server
    build: { context: ., dockerfile: deploy/Dockerfile }
    # A process is known by this name, which must outlast the container.
    hostname: cranemonitor
    environment:
      TZ: ${PLANT_ZONE:-UTC}
      CRANEMONITOR_DATA: /var/lib/cranemonitor
      CRANEMONITOR_SECRETS: /secrets/settings
      CRANEMONITOR_HTTP__BIND: 0.0.0.0
      CRANEMONITOR_HTTP__PORT: "5080"
      CRANEMONITOR_POSTGRES: Host=postgres;Port=5432;Database=cranemonitor;Username=cranemonitor;Passfile=/secrets/pgpass
      CRANEMONITOR_INFLUX__URL: http://influxdb:8086
      CRANEMONITOR_MQTT__URL: mqtt://mosquitto:1883
      CRANEMONITOR_MQTT__USERNAME: cranemonitor
      CRANEMONITOR_MQTT__LOGINFOLDER: /logins
      # The broker is ours alone, so a gateway with no mapping yet is heard too.
      CRANEMONITOR_MQTT__TOPICS: "#"
    ports: ["${HTTP_ADDRESS:-127.0.0.1}:5080:5080"]
    networks: [default, stores]
    volumes:
      - cranemonitor:/var/lib/cranemonitor
      - secrets:/secrets:ro
      - logins:/logins
    depends_on:
      postgres: { condition: service_healthy }
      influxdb: { condition: service_healthy }
      # It is not healthy before CraneMonitor has written its logins.
      mosquitto: { condition: service_started }

  mosquitto:
    <<: *server
    image: eclipse-mosquitto:2.0.23
    user: mosquitto
    entrypoint: [sh, /deploy/mosquitto/start.sh]
    ports: ["${MQTT_ADDRESS:-0.0.0.0}:1883:1883"]
    volumes:
      - ./deploy/mosquitto:/deploy/mosquitto:ro
      - mosquitto:/mosquitto/data
      - logins:/logins:ro
    depends_on: &set-up
      setup: { condition: service_completed_successfully }
    healthcheck:
      # It answers, and turns away a client with no login.
      test: [CMD-SHELL, "mosquitto_pub -h 127.0.0.1 -p 1883 -t health -n 2>&1 | grep -qi 'not authori'"]
      interval: 30s
      start_period: 2m

  influxdb:
    <<: *server
    image: influxdb:1.11.8
    user: influxdb
    entrypoint: [sh, /deploy/influxdb/start.sh]
    networks: [stores]
    volumes:
      - ./deploy/influxdb:/deploy/influxdb:ro
      - influxdb:/var/lib/influxdb
      - secrets:/secrets:ro
    depends_on: *set-up
    healthcheck:
      test: [CMD, sh, /deploy/influxdb/query.sh, SHOW DATABASES]
      interval: 10s
      start_period: 10m

  postgres:
    <<: *server
    image: *postgres
    user: postgres
    entrypoint: [sh, /deploy/postgres/start.sh]
    stop_signal: SIGINT
    shm_size: 256m
    environment:
      PGDATA: /var/lib/postgresql/data/cluster
    networks: [stores]
    volumes:
      - ./deploy/postgres:/deploy/postgres:ro
      - postgres:/var/lib/postgresql/data
      - secrets:/secrets:ro
    depends_on: *set-up
    healthcheck:
      test: [CMD, pg_isready, --quiet, --host=127.0.0.1, --port=5432, --username=cranemonitor, --dbname=postgres]
      interval: 10s
      start_period: 2m

networks:
  stores: { internal: true }

volumes:
  cranemonitor:
  influxdb:
  logins:
  mosquitto:
  postgres:
  secrets:
