services:
  app:
    build:
      context: .
      target: runtime
    environment:
      PORT: ${PORT:-3000}
      ACCESS_LOG: ${ACCESS_LOG:-on}
    ports:
      # Loopback only. To use another port: PORT=8080 docker compose up
      - "127.0.0.1:${PORT:-3000}:${PORT:-3000}"
    init: true
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # For docker compose up --watch. The root is read-only, so an edit rebuilds the image.
    develop:
      watch:
        - { action: rebuild, path: src }
        - { action: rebuild, path: package.json }
        - { action: rebuild, path: package-lock.json }
