# A web server and a worker for fits, sharing a Redis: `docker compose up --build --scale worker=2`.
# There is no login, so the page is published on loopback unless KAYAR_BIND says otherwise.
x-kayar: &kayar
  build: .
  init: true
  restart: unless-stopped
  environment:
    KAYAR_REDIS_URL: redis://redis:6379/0
    KAYAR_URL_PREFIX: ${KAYAR_URL_PREFIX:-}
    KAYAR_ROOM_URL: ${KAYAR_ROOM_URL:-}
  depends_on:
    redis:
      condition: service_healthy

services:
  web:
    <<: *kayar
    ports:
      - "${KAYAR_BIND:-127.0.0.1}:8050:8050"

  worker:
    <<: *kayar
    command: ["kayar", "worker"]
    healthcheck:
      disable: true # the image's check is for the web server

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: ["redis-server", "--save", "60", "1"]
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  redis:
