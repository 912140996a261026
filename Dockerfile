FROM node:24-alpine AS build
WORKDIR /src
COPY . .
RUN npm pack --pack-destination /tmp && npm install --global --prefix /opt/conclave /tmp/conclave-*.tgz

FROM node:24-alpine
COPY --from=build /opt/conclave /opt/conclave
COPY deploy/docker/conclave.json /etc/conclave/conclave.json
RUN install -d -o node -g node /var/lib/conclave
ENV PATH=/opt/conclave/bin:$PATH CONCLAVE_DATA_PATH=/var/lib/conclave
# V8's helper threads would take turns with requests on a small machine.
ENV NODE_OPTIONS=--v8-pool-size=1
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
# Beside the config, `docker exec … conclave status` needs no flags.
WORKDIR /etc/conclave
VOLUME /var/lib/conclave
EXPOSE 8080
# Passes without Redis too: a restart does not mend a Redis that is away.
HEALTHCHECK --interval=5s --timeout=3s --start-period=15s \
  CMD wget -q -O /dev/null "http://127.0.0.1:${CONCLAVE_LISTEN_PORT:-8080}/ready?for=traffic"
ENTRYPOINT ["conclave"]
CMD ["start"]
