web: attestary serve --host 0.0.0.0 --no-worker --require-secret
worker: attestary worker --require-secret
