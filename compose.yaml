# The dashboard, job workers and the Redis that joins them. See docs/deployment.md.
#     docker compose up --build --scale worker=2
name: waitfront

x-waitfront: &waitfront
  build: .
  restart: unless-stopped
  init: true
  environment:
    WAITFRONT_REDIS_URL: redis://redis:6379/0
  depends_on:
    redis:
      condition: service_healthy

services:
  web:
    <<: *waitfront
    command: ["waitfront", "serve", "--host", "0.0.0.0", "--port", "8050", "--no-worker"]
    ports:
      - "127.0.0.1:8050:8050" # there is no login, so only this machine may connect
    volumes:
      - data:/data # uploads and your own lessons

  worker:
    <<: *waitfront
    command: ["waitfront", "worker"]
    cpu_shares: 128 # an eighth of the web server's, since nice does not reach across containers
    healthcheck:
      disable: true # the image's check asks a web server

  redis:
    image: redis:7-alpine
    command: ["redis-server", "--appendonly", "yes"]
    restart: unless-stopped
    volumes:
      - jobs:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      retries: 15

volumes:
  data:
  jobs:
