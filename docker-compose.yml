# A hosted Ensala. Its settings are in .env, beside this file: see docs/hosting.md.

x-ensala: &ensala
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Passes on the optional settings.
  env_file: .env
  environment:
    ENSALA_HOSTED: "1"
    ENSALA_URL: ${ENSALA_URL:?set ENSALA_URL in .env}
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    DATABASE_URL: postgres://ensala:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@database:5432/ensala
    REDIS_URL: redis://redis:6379/0
  depends_on:
    database: {condition: service_healthy}
    redis: {condition: service_healthy}
  logging: &logging
    driver: local

x-probe: &probe
  interval: 30s
  timeout: 20s
  start_period: 2m

services:
  web:
    <<: *ensala
    command: [ensala, web]
    # Loopback only: people come through the TLS proxy, whose headers Ensala trusts.
    ports: ["127.0.0.1:${ENSALA_PORT:-8000}:8000"]
    healthcheck:
      <<: *probe
      test: [CMD, ensala, health, web]

  worker:
    <<: *ensala
    command: [ensala, worker]
    # A tenth of the usual weight, so that pages come first when the cores are full.
    cpu_shares: 102
    # Solves end at once, but an import or export is finished first.
    stop_grace_period: 90s
    deploy:
      replicas: ${ENSALA_WORKERS:-2}
    healthcheck:
      <<: *probe
      test: [CMD, ensala, health, worker]

  database:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: ensala
      POSTGRES_DB: ensala
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    shm_size: 256m
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, where the server that sets up a new volume does not listen.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ensala]
      interval: 5s
      retries: 12
    logging: *logging

  # No volume: the database holds every run, and what Redis loses is sent again.
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12
    logging: *logging

volumes:
  database:
