FROM python:3.11-slim-bookworm
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      libreoffice-writer libreoffice-impress libreoffice-math tesseract-ocr \
      fonts-liberation fonts-noto-core fonts-noto-cjk \
 && rm -rf /var/lib/apt/lists/*
COPY . /source
RUN pip install --no-cache-dir '/source[all]' && rm -rf /source \
 && useradd --create-home attestary && install -d -o attestary -m 700 /data
USER attestary
ENV ATTESTARY_DATA=/data PORT=8000
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import os, urllib.request as web; web.urlopen(f'http://127.0.0.1:{os.environ[\"PORT\"]}/health/ready')"]
CMD ["attestary", "serve", "--host", "0.0.0.0"]
