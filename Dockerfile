FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked -p ardoise

FROM debian:bookworm-slim
# Programs that only some modules call: --build-arg OPTIONAL_PACKAGES="chemeq graphviz octave openbabel"
ARG OPTIONAL_PACKAGES=""
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl gnuplot-nox maxima maxima-share pari-gp $OPTIONAL_PACKAGES \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home ardoise
COPY --from=build /source/target/release/ardoise /usr/local/bin/ardoise
USER ardoise
EXPOSE 8080
HEALTHCHECK CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["ardoise"]
CMD ["serve", "--listen", "0.0.0.0:8080"]
