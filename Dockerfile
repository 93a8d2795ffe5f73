FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/kayar \
 && /opt/kayar/bin/pip install --no-cache-dir --constraint /source/requirements.txt "/source[redis]"

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home kayar && install -d -o kayar /var/lib/kayar
COPY --from=build /opt/kayar /opt/kayar
USER 10001
WORKDIR /home/kayar
# Numba reads kernels only from a folder that it can write, and only for the processor that they were
# compiled for: hence a folder of the user's, and a generic processor.
ENV PATH=/opt/kayar/bin:$PATH \
    KAYAR_HOME=/var/lib/kayar \
    KAYAR_ADDRESS_UNKNOWN=1 \
    NUMBA_CACHE_DIR=/home/kayar/kernels \
    NUMBA_CPU_NAME=generic
RUN python -m kayar._internal.callbacks.warmup && find "$KAYAR_HOME" -mindepth 1 -delete
VOLUME /var/lib/kayar
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/health'); assert c.getresponse().status == 200"]
CMD ["kayar", "serve", "--host", "0.0.0.0"]
