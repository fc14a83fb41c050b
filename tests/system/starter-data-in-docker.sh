#!/usr/bin/env bash
# From the root of a project that counts visits in a volume. Its .env names the port that is given here.
set -euo pipefail
export COMPOSE_PROJECT_NAME="starter-test-$1"
trap 'docker compose down --volumes --rmi local' EXIT

for _container in first second; do
  docker compose up --build --wait
  curl -sS "127.0.0.1:$1/visit"
  docker compose down
done
