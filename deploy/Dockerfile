# From the repository's root: docker build --file deploy/Dockerfile --tag cranemonitor .
FROM mcr.microsoft.com/dotnet/sdk:10.0.401-noble AS build
WORKDIR /source
COPY . .
RUN dotnet publish services/CraneMonitor.Host --configuration Release --output /app --disable-build-servers

FROM mcr.microsoft.com/dotnet/aspnet:10.0.12-noble
# A plant's days go by its time zone, and ICU reads the zones' Windows names. The health check needs curl.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends curl libicu74 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner=1654 --group=1654 --mode=700 /var/lib/cranemonitor
COPY --from=build /app /opt/cranemonitor
ENV PATH="/opt/cranemonitor:$PATH" \
    ASPNETCORE_HTTP_PORTS="" \
    CRANEMONITOR_DATA=/var/lib/cranemonitor \
    CRANEMONITOR_HTTP__BIND=0.0.0.0 \
    CRANEMONITOR_MQTT__BIND=0.0.0.0

# The base image's user "app".
USER 1654:1654
WORKDIR /var/lib/cranemonitor
VOLUME /var/lib/cranemonitor
EXPOSE 1883 5080

# With a certificate the port speaks TLS only, and under another name than this one.
HEALTHCHECK --interval=15s --start-period=2m CMD for scheme in http https; do curl --fail --silent --insecure --noproxy '*' --max-time 10 "$scheme://127.0.0.1:${CRANEMONITOR_HTTP__PORT:-5080}/health/ready" && exit; done; exit 1
ENTRYPOINT ["cranemonitor"]
CMD ["serve"]
