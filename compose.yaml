# A web process, a worker and PostgreSQL on one machine. Put ATTESTARY_SECRET and POSTGRES_PASSWORD in a file .env.
x-attestary: &attestary
  build: .
  restart: unless-stopped
  stop_grace_period: 35s
  env_file: .env
  environment:
    DATABASE_URL: postgresql://attestary@database/attestary
    PGPASSWORD: ${POSTGRES_PASSWORD:?}
    ATTESTARY_SECRET: ${ATTESTARY_SECRET:?}
  volumes: [files:/data]
  depends_on:
    database: {condition: service_healthy}

services:
  web:
    <<: *attestary
    command: attestary serve --host 0.0.0.0 --no-worker
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *attestary
    command: attestary worker
    healthcheck: {disable: true}
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: attestary
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U attestary
      interval: 2s
      retries: 30

volumes:
  files:
  database:
