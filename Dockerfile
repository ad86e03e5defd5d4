ARG BASE_IMAGE=python:3.11-slim-bookworm

# hadolint ignore=DL3006
FROM ${BASE_IMAGE} AS base
# Kernels are built for each level of CPU, and a process takes the best that its host has.
ENV PATH=/opt/hallmatch/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/hallmatch/kernels \
    HALLMATCH_CPU_LEVEL=auto

FROM base AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY service service
# Numba ties its cache to the time of each source file, and image layers keep only whole seconds.
RUN python -m venv /opt/hallmatch \
    && PIP_CONSTRAINT=/source/constraints.txt /opt/hallmatch/bin/pip install --no-cache-dir . \
    && find /opt/hallmatch/lib -path '*/site-packages/hallmatch/*.py' -exec touch -d 2020-01-01 {} + \
    && for level in $(/opt/hallmatch/bin/python -m hallmatch.core.kernels.cpu_level); do \
        HALLMATCH_CPU_LEVEL=$level /opt/hallmatch/bin/python -m hallmatch.warm_up || exit; done \
    && chmod -R a+rX /opt/hallmatch/kernels

FROM base
COPY --from=build /opt/hallmatch /opt/hallmatch
ENV HALLMATCH_HOST=0.0.0.0 \
    HALLMATCH_PORT=8000
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s \
    CMD ["python", "-S", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', os.environ['HALLMATCH_PORT']); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["hallmatch", "serve"]
