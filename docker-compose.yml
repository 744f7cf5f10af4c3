# Postgres and workers on one machine: docker compose up --scale worker=3
services:
  postgres:
    image: ${POSTGRES_IMAGE:-postgres:15}
    command: [postgres, -c, max_connections=300, -c, shared_buffers=256MB, -c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: matchday
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-matchday}
      POSTGRES_DB: matchday
      PGDATA: /var/lib/postgresql/data # the images of Postgres 18 and later have another default
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 1gb
    healthcheck:
      # Check over TCP, because the temporary server that initialises the volume also answers on the Unix socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, matchday]
      interval: 2s
      retries: 30
    restart: unless-stopped

  worker:
    image: ${WORKER_IMAGE:-matchday}
    build:
      context: .
      args:
        GO_IMAGE: ${GO_IMAGE:-golang:1.26}
    command: [worker, --log-format, json]
    environment:
      DATABASE_URL: postgres://matchday@postgres/matchday
      PGPASSWORD: ${POSTGRES_PASSWORD:-matchday}
    read_only: true
    cap_drop: [ALL]
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped

volumes:
  postgres:
