# The devcontainer: tools only. The workspace is mounted, and installed when it is created.
FROM node:24-trixie AS dev
# The volume for the container's own modules takes this mode, so a user of any id can fill it.
RUN mkdir -p /workspaces/express-servemux/node_modules \
  && chmod 777 /workspaces/express-servemux/node_modules
USER node

FROM node:24-trixie-slim AS build
WORKDIR /app
# Dependencies first, so that a change to the source reuses this layer.
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
# COPY keeps the modes of the checkout, which a strict umask makes private.
RUN npm run build && chmod -R u=rwX,go=rX package.json dist

FROM node:24-trixie-slim AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts

FROM node:24-trixie-slim AS runtime
ENV NODE_ENV=production
# With no setuid program, nothing can gain privileges. Swarm ignores no-new-privileges.
RUN find / -xdev -type f -perm /6000 -exec chmod a-s {} +
WORKDIR /app
# Owned by root, so the server cannot change its own code.
COPY --from=build /app/package.json ./
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node
EXPOSE 3000
# The slim image has no curl, and Node can ask just as well.
# /health is a route of the bookstore lesson. If you rename it there, rename it here too, or the
# container is reported as unhealthy.
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s \
  CMD ["node", "-e", "http.get(`http://127.0.0.1:${process.env.PORT || 3000}/health`, (res) => process.exit(res.statusCode === 200 ? 0 : 1))"]
# Directly, not through npm or a shell, so that SIGTERM reaches the server.
CMD ["node", "dist/main.js"]
