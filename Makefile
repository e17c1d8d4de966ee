.PHONY: run test bench fuzz pictures build

# The example needs Node alone.
run: build
	@node dist/xinu-mem.cjs run examples/tour.ts --frames 3 --explain 2>&1

test: build
	npm test

# ONLY names some parts or workloads, and RUNS is the number of runs for each figure.
bench: build
	@npx tsx bench/main.ts $(if $(RUNS),--runs $(RUNS)) $(ONLY)

# SECONDS or COUNT is for each campaign. ONLY names some campaigns, and leaves out csmith and the stress test.
fuzz: build
	npx tsx fuzz/main.ts $(ONLY) $(if $(SECONDS),--seconds $(SECONDS)) $(if $(COUNT),--count $(COUNT)) $(if $(SEED),--seed $(SEED))
ifndef ONLY
	npx tsx fuzz/csmith.ts $(or $(PROGRAMS),20)
	STRESS_SEEDS=$(or $(STRESS_SEEDS),60) npx vitest run test/kernel/unix/stress
endif

# Remakes docs/images from real runs. It needs gcc and chromium.
pictures: build
	npx tsx scripts/pictures.ts

build: node_modules/.package-lock.json
	@npm run --silent build

node_modules/.package-lock.json: package.json package-lock.json
	npm ci
