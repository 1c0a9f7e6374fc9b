# From the repository's root: docker build -f deploy/Dockerfile -t lotwise:0.1.0 .
FROM python:3.11.14-slim-bookworm AS build
WORKDIR /src
COPY constraints.txt pyproject.toml LICENSE README.md ./
COPY lotwise lotwise
COPY schemas schemas
COPY services services
COPY workers workers
RUN python -m venv --without-pip /opt/lotwise \
    && pip --python /opt/lotwise/bin/python install --no-cache-dir --constraint constraints.txt . \
    && find /opt/lotwise -type d \( -path '*/scipy/*' -o -path '*/pandas/*' \) -name tests \
        -prune -exec rm -r {} +

FROM python:3.11.14-slim-bookworm
LABEL org.opencontainers.image.title="Lotwise"
COPY --from=build /opt/lotwise /opt/lotwise
# Only /tmp is written to, so the root file system can be read-only.
ENV PATH=/opt/lotwise/bin:$PATH HOME=/tmp PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED=1
USER 10001:10001
EXPOSE 8000 9100
ENTRYPOINT ["lotwise"]
CMD ["api", "--host=0.0.0.0", "--port=8000"]
