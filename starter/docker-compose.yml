services:
  app:
    build:
      context: .
      target: runtime
    ports:
      # Loopback only. To use another port: PORT=8080 docker compose up
      - "127.0.0.1:${PORT:-3000}:3000"
    init: true
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
