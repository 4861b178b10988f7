# Set DATABASE_PASSWORD, in the environment or in a .env file, then: docker compose up --build --scale service=2
name: ardoise

services:
  database:
    image: postgres:17.2
    volumes:
      - database:/var/lib/postgresql/data
    environment:
      POSTGRES_DB: ardoise
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?choose one made of letters and digits}
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      retries: 30

  mail:
    image: axllent/mailpit:v1.21.8
    ports:
      - '127.0.0.1:8025:8025'
    restart: unless-stopped

  proxy:
    image: nginx:1.26.2
    depends_on:
      - service
    volumes:
      - ./deploy/compose-nginx.conf:/etc/nginx/conf.d/default.conf:ro
    ports:
      - '127.0.0.1:8080:8080'
    restart: unless-stopped

  service:
    build: .
    depends_on:
      database:
        condition: service_healthy
    environment:
      ARDOISE_PROXIES: ${PROXIES:-1}
      DATABASE_URL: postgres://postgres:${DATABASE_PASSWORD}@database/ardoise
    restart: unless-stopped
    init: true
    stop_grace_period: 30s

volumes:
  database:
