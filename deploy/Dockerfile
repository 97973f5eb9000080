# From the project's root: docker build -f deploy/Dockerfile -t inkpot .
# With --build-arg CAD=false the image has no OpenCASCADE, and does not read IGES.
# Debian 12's Docker has no BuildKit, so nothing here may need it.

FROM docker.io/library/debian:12-slim AS build
ARG CAD=true
ENV INKPOT_CAD=$CAD
WORKDIR /src
# The compilers get a layer of their own, which a change to the sources leaves cached.
COPY tools/packages/build.txt tools/packages/cad.txt tools/packages/package.txt tools/packages/
COPY tools/dev/common.sh tools/dev/
RUN bash -c 'source tools/dev/common.sh && need build package'
COPY . .
RUN ./dev package

FROM docker.io/library/debian:12-slim
# The packages name every library that they need, those loaded at run time included.
COPY --from=build /src/build-package/*.deb /tmp/packages/
# Any user may write the shader cache, since `inkpot render` is run with --user.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/packages/*.deb \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* /tmp/packages \
    && useradd --uid 10001 --no-create-home --home-dir /nonexistent --shell /usr/sbin/nologin inkpot \
    && install -d -o inkpot -g inkpot /var/lib/inkpot \
    && install -d -o inkpot -g inkpot -m 1777 /var/cache/inkpot

# With `--gpus`, NVIDIA's toolkit mounts its EGL library, but older ones omit the file that names it.
RUN echo '{"file_format_version": "1.0.0", "ICD": {"library_path": "libEGL_nvidia.so.0"}}' \
    >/usr/share/glvnd/egl_vendor.d/10_nvidia.json

ENV NVIDIA_DRIVER_CAPABILITIES=graphics,utility \
    INKPOT_HOST=0.0.0.0 \
    INKPOT_DATA_DIR=/var/lib/inkpot \
    XDG_CACHE_HOME=/var/cache/inkpot
# Stored models and Mesa's compiled shaders. Nothing else is written, so the root can be read-only.
VOLUME ["/var/lib/inkpot", "/var/cache/inkpot"]
USER 10001:10001
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=30s CMD ["inkpot", "health"]
ENTRYPOINT ["inkpot"]
CMD ["serve"]
