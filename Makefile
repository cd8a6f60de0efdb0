PYTHON ?= python3
BIN := .venv/bin
CLIENTS := tests/documents/clients

# The tests start hundreds of processes. Each module is compiled once, when one of them first imports it.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test programs lint format bench record-release

serve: .venv/.serve
	@echo 'Starting the server. Its log follows, and then its address. Ctrl-C stops it.'
	@$(BIN)/attestary serve $(ARGS)

# The linters run beside the tests, and their findings come last.
test:
	@$(MAKE) --no-print-directory -j 2 .venv/.dev programs
	@$(MAKE) --no-print-directory lint > .venv/lint.log 2>&1 & linting=$$!; \
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS); tested=$$?; \
	wait $$linting; linted=$$?; cat .venv/lint.log; \
	[ $$tested = 0 ] || echo 'The tests failed. See above.'; [ $$tested$$linted = 00 ]

programs: $(CLIENTS)/node_modules | $(BIN)/pip
	tests/install-programs

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p attestary
	$(BIN)/lint-imports --no-cache
	$(BIN)/python -m tests.project.route_rules

format: .venv/.dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: .venv/.dev
	tests/install-programs wrk
	$(BIN)/python -m tests.benchmarks $(ARGS)

record-release: .venv/.dev
	git rev-parse HEAD > tests/release/recorded/commit
	$(BIN)/python -m tests.release.record

# The real Yjs clients that the live-editing tests drive.
$(CLIENTS)/node_modules: $(CLIENTS)/package.json $(CLIENTS)/tiptap3/package.json
	command -v npm >/dev/null || tests/install-programs npm
	npm install --prefix $(CLIENTS) --no-package-lock --no-audit --no-fund --silent
	touch $@

$(BIN)/pip:
	@echo 'Making a Python environment in .venv.'
	@$(PYTHON) -m venv .venv

.venv/.serve: setup.cfg | $(BIN)/pip
	@echo 'Installing Attestary and its libraries into .venv. The first time, this takes a minute or two.'
	@$(BIN)/pip install --quiet --no-compile --editable '.[all]'
	@touch $@

.venv/.dev: setup.cfg | $(BIN)/pip
	@echo 'Installing Attestary and the tools that test it into .venv. The first time, this takes a minute or two.'
	@$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	@touch $@ .venv/.serve
