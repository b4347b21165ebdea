# The Home Assistant OS app. On Debian every dependency has a wheel, so a Pi compiles nothing.
FROM python:3.13-slim-trixie

WORKDIR /app
COPY requirements.txt .
RUN python -m pip install --no-cache-dir --only-binary :all: --no-deps -r requirements.txt \
    && python -m pip check
# Debian's own zones lack the older names, such as Asia/Calcutta, that Home Assistant may put in TZ.
ENV TZDIR=/usr/local/lib/python3.13/site-packages/tzdata/zoneinfo

COPY charpanel charpanel
RUN python -m compileall -q charpanel

CMD ["python", "-m", "charpanel.app"]
