# Three images, chosen with --target: openblas (the default), mpi and static.

# BUILD_IMAGE needs Go and apt. RUNTIME_IMAGE must be of the same Debian release.
ARG BUILD_IMAGE=golang:1.26-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS source
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .

FROM source AS build-static
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /kindred ./cmd/kindred

FROM source AS build-openblas
RUN scripts/apt-install.sh gcc libc6-dev libopenblas-dev liblapacke-dev \
 && CGO_ENABLED=1 go build -trimpath -ldflags=-s -o /kindred ./cmd/kindred

FROM build-openblas AS build-mpi
RUN scripts/apt-install.sh pkg-config libopenmpi-dev \
 && CGO_ENABLED=1 go build -tags mpi -trimpath -ldflags=-s -o /kindred ./cmd/kindred

FROM scratch AS static
COPY --from=build-static /kindred /usr/local/bin/kindred
USER 65532:65532
WORKDIR /data
ENTRYPOINT ["/usr/local/bin/kindred"]

FROM ${RUNTIME_IMAGE} AS runtime
RUN apt-get update \
 && apt-get install -y --no-install-recommends libopenblas0-pthread liblapacke \
 && apt-get clean && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 65532 --create-home --key UID_MAX=65532 kindred
WORKDIR /data

FROM runtime AS mpi
RUN apt-get update \
 && apt-get install -y --no-install-recommends openmpi-bin \
 && apt-get clean && rm -rf /var/lib/apt/lists/*
COPY --from=build-mpi /kindred /usr/local/bin/kindred
USER 65532
CMD ["kindred"]

FROM runtime AS openblas
COPY --from=build-openblas /kindred /usr/local/bin/kindred
USER 65532
ENTRYPOINT ["/usr/local/bin/kindred"]
