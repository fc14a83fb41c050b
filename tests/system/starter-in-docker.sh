#!/usr/bin/env bash
# From the root of a project that init has made: Compose with curl, and then the devcontainer.
set -euxo pipefail
devcontainer="$(dirname "$0")/../../node_modules/.bin/devcontainer"
export COMPOSE_PROJECT_NAME="starter-test-$PORT"

clean_up() {
  docker compose down --rmi local
  for id in $(docker ps -aq --filter "label=devcontainer.local_folder=$PWD"); do
    read -r image volume < <(docker inspect --format '{{.Config.Image}} {{range .Mounts}}{{.Name}}{{end}}' "$id")
    docker rm --force "$id"
    docker volume rm "$volume"
    docker rmi "$image"
  done
}
trap clean_up EXIT

docker compose up --build --wait
id=$(docker compose ps --quiet)
state='{{.State.Health.Status}} {{.Config.User}} {{.HostConfig.Init}} {{.HostConfig.ReadonlyRootfs}} {{.HostConfig.CapDrop}} {{.HostConfig.SecurityOpt}}'
test "$(docker inspect --format "$state" "$id")" = "healthy node true true [ALL] [no-new-privileges:true]"
test "$(docker compose port app "$PORT")" = "127.0.0.1:$PORT"
test "$(curl -sS "127.0.0.1:$PORT/notes" -d '{"text": "tea"}')" = '{"id":"1","text":"tea"}'
test "$(curl -sS "127.0.0.1:$PORT/notes?q=tea")" = '[{"id":"1","text":"tea"}]'
docker exec "$id" test ! -e node_modules/typescript -a ! -e dist/routes.test.js
test -z "$(docker exec "$id" find /usr -type f -perm /6000)"
# Docker kills what still runs after the timeout, which would show in the exit code.
docker compose stop --timeout 2
test "$(docker inspect --format '{{.State.ExitCode}}' "$id")" = 0

chmod -R a+rX .
"$devcontainer" up --workspace-folder .
test "$("$devcontainer" exec --workspace-folder . whoami)" = node
"$devcontainer" exec --workspace-folder . npm test
"$devcontainer" exec --workspace-folder . sh -c \
  'npm run dev >/dev/null 2>&1 & curl -fs --retry 60 --retry-delay 1 --retry-connrefused 127.0.0.1:3000/health'
