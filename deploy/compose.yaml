# Plain HTTP on port 8000. Set ARCHIVE_AGENCY and POSTGRES_PASSWORD in a file .env beside this one.
x-archive: &archive
  build:
    context: ..
    dockerfile_inline: |
      FROM python:3.11-slim
      WORKDIR /source
      COPY requirements.txt pyproject.toml setup.py README.md README.zh.md ./
      COPY archive archive
      COPY config config
      COPY docs docs
      RUN pip install --no-cache-dir --constraint requirements.txt .
  environment:
    ARCHIVE_DATA_DIR: /data
    ARCHIVE_AGENCY: ${ARCHIVE_AGENCY:?}
    ARCHIVE_DATABASE_URL: postgresql://postgres:${POSTGRES_PASSWORD:?}@postgres/postgres
    ARCHIVE_REDIS_URL: redis://redis:6379/0
  volumes: [data:/data]
  depends_on: [postgres, redis]
  restart: unless-stopped

services:
  web:
    <<: *archive
    command: tvarchive serve --host 0.0.0.0
    ports: ["8000:8000"]
  worker:
    <<: *archive
    command: celery -A config worker --beat
  postgres:
    image: postgres:15
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [postgres:/var/lib/postgresql/data]
    restart: unless-stopped
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  postgres:
