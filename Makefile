# make conformance CORPUS=DIR [MAX_STATES=N] [LIMIT=SECONDS]   checks the nets of a folder against its expected.jsonl
# make bench [SUITES=a,b] [NETS='DIR FILE family:N']   see docs/performance.md

QUICK = markings,cells,startup
SUITES ?= $(if $(NETS),markings,$(QUICK))
MAX_STATES ?= Infinity
DRAW = node dist/bin/hdaflow.js dot --format svg
JOB_SHOP = fixtures/job-shop.net --times fixtures/job-shop.csv

.PHONY: build test test-long lint conformance bench pictures clean

build: dist/bin/hdaflow.js

node_modules: package-lock.json
	npm ci
	touch node_modules

dist/bin/hdaflow.js: node_modules $(shell find src -name '*.ts')
	npm run -s build

bench/.build/main.js: dist/bin/hdaflow.js $(wildcard bench/*.ts)
	npx tsc -p bench

test: node_modules
	npm test

test-long: build
	npx ava --match 'long: *' --timeout 15m $$(grep -rlE 'long: |longIf' test --include '*.test.js')

lint: build
	npm run -s lint

conformance: bench/.build/main.js
	$(if $(CORPUS),,$(error Give a folder: make conformance CORPUS=DIR))
	@node bench/.build/conformance.js --max-states $(MAX_STATES) $(if $(LIMIT),--timeout $(LIMIT)) $(CORPUS)

bench: bench/.build/main.js
	@node bench/.build/main.js $(SUITES) $(NETS)

clean:
	rm -rf dist bench/.build

pictures: build
	for net in square mutex mutual-inhibitor transfer; do $(DRAW) fixtures/$$net.pnml > docs/pictures/$$net.svg; done
	node dist/bin/hdaflow.js draw fixtures/matchbox.pnml -o docs/pictures/matchbox.svg
	$(DRAW) fixtures/mutual-inhibitor.pnml --semantics a-priori > docs/pictures/mutual-inhibitor-a-priori.svg
	node dist/bin/hdaflow.js check fixtures/peterson.net 'G (w0 -> F cs0)' --fair weak --over cells --witness --json | \
		node dist/bin/hdaflow.js draw fixtures/peterson.net --what run --run - -o docs/pictures/starvation.svg
	node dist/bin/hdaflow.js check $(JOB_SHOP) 'earliest(deadlock)' --witness --json | \
		node dist/bin/hdaflow.js draw $(JOB_SHOP) --what run --run - -o docs/pictures/schedule.svg
	node dist/bin/hdaflow.js draw fixtures/in-time.net --duration a=1 --duration b=2 -o docs/pictures/ruled-out.svg
