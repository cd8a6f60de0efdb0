web: attestary serve --host 0.0.0.0 --no-worker
worker: attestary worker
