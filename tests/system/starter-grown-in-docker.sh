#!/usr/bin/env bash
# From the root of a project that has gained static files, a route that throws, and a .env.
set -euo pipefail
export COMPOSE_PROJECT_NAME="starter-test-$PORT"
trap 'docker compose down --rmi local' EXIT

docker compose up --build --wait
test -z "$(docker compose exec -T app find /app -name .env -not -path '*/node_modules/*')"
curl -sS "127.0.0.1:$PORT/static/a.txt" "127.0.0.1:$PORT/boom"
docker compose logs --no-log-prefix
