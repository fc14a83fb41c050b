#!/usr/bin/env bash
# From the root of a project: prints the value of a JavaScript expression in its Compose container.
set -euo pipefail
export COMPOSE_PROJECT_NAME="starter-test-node-$$"
trap 'docker compose down --rmi local' EXIT

docker compose build
docker compose run --rm -T app node --print "$1" </dev/null
