services:
  app:
    build:
      context: .
      target: runtime
    environment:
      # From your shell or from .env. It wins over an env_file, so it is always the published port.
      PORT: ${PORT:-3000}
    ports:
      # Loopback only. To use another port: PORT=8080 docker compose up
      - "127.0.0.1:${PORT:-3000}:${PORT:-3000}"
    init: true
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
