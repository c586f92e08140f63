# From the repository's root: docker build --file deploy/Dockerfile --tag cranemonitor .
# Ubuntu 26.04 has .NET 10 in its own packages, so each build takes the latest security fixes.
FROM ubuntu:resolute-20261024.1 AS build
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
# Its SDK may be older than the one that the code is linted with, and warn of other things.
RUN dotnet publish services/CraneMonitor.Host --configuration Release --output /app --disable-build-servers -p:TreatWarningsAsErrors=false

FROM ubuntu:resolute-20261024.1
# A plant's days go by its time zone, and ICU reads the zones' Windows names. The health check needs curl.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends aspnetcore-runtime-10.0 ca-certificates curl libicu78 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1654 --user-group --no-create-home --home-dir /var/lib/cranemonitor --shell /usr/sbin/nologin cranemonitor \
    && install --directory --owner=1654 --group=1654 --mode=700 /var/lib/cranemonitor
COPY --from=build /app /opt/cranemonitor
ENV PATH="/opt/cranemonitor:$PATH" \
    DOTNET_ROOT=/usr/lib/dotnet \
    CRANEMONITOR_DATA=/var/lib/cranemonitor \
    CRANEMONITOR_HTTP__BIND=0.0.0.0 \
    CRANEMONITOR_MQTT__BIND=0.0.0.0

USER 1654:1654
WORKDIR /var/lib/cranemonitor
VOLUME /var/lib/cranemonitor
EXPOSE 1883 5080

# With a certificate the port speaks TLS only, and under another name than this one.
HEALTHCHECK --interval=15s --start-period=2m CMD for scheme in http https; do curl --fail --silent --insecure --noproxy '*' --max-time 10 "$scheme://127.0.0.1:${CRANEMONITOR_HTTP__PORT:-5080}/health/ready" && exit; done; exit 1
ENTRYPOINT ["cranemonitor"]
CMD ["serve"]
