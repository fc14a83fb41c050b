# IMAGE=registry.example/express-servemux:1 docker stack deploy --compose-file deploy/stack.yml servemux
services:
  app:
    image: ${IMAGE:?name the image to deploy}
    environment:
      ACCESS_LOG: ${ACCESS_LOG:-on}
      # Keeps the heap well inside the memory limit below. Buffers and Node itself need the rest.
      NODE_OPTIONS: --max-old-space-size=128 --max-semi-space-size=16
    ports:
      # The routing mesh listens on every interface of every node.
      - "${PORT:-3000}:3000"
    init: true
    read_only: true
    cap_drop:
      - ALL
    deploy:
      replicas: 3
      resources:
        limits:
          memory: 256M
      update_config:
        # An old replica stops only once its successor has passed the image's health check.
        order: start-first
        parallelism: 1
        monitor: 15s
        failure_action: rollback
      rollback_config:
        order: start-first
