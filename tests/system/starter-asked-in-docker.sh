#!/usr/bin/env bash
# From the root of a project: starts it in Compose, and runs the curl lines that are given here.
set -euo pipefail
export COMPOSE_PROJECT_NAME="starter-test-$PORT"
trap 'docker compose down --rmi local' EXIT

docker compose up --build --wait
bash -ec "$1"
