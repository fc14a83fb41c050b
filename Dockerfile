# The devcontainer: tools only. The workspace is mounted, and installed when it is created.
FROM node:24-trixie AS dev
USER node

FROM node:24-trixie-slim AS build
WORKDIR /app
# Dependencies first, so that a change to the source reuses this layer.
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build

FROM node:24-trixie-slim AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts

FROM node:24-trixie-slim AS runtime
ENV NODE_ENV=production
WORKDIR /app
# Owned by root, so the server cannot change its own code.
COPY package.json ./
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node
EXPOSE 3000
# The slim image has no curl, and Node can ask just as well.
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s \
  CMD ["node", "-e", "http.get(`http://127.0.0.1:${process.env.PORT || 3000}/health`, (res) => process.exit(res.statusCode === 200 ? 0 : 1))"]
# Directly, not through npm or a shell, so that SIGTERM reaches the server.
CMD ["node", "dist/main.js"]
