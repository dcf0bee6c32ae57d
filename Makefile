# Builds h5elq itself. To build your own programs with Make, see docs/make.md.

SOURCES := $(shell find grammar src tools examples docs -type f ! -name '*.generated.ts') README.md
# The sources under test/ are left as they are: their spacing is a part of what they test.
PROGRAMS := $(filter %.h5elq %.h5asm %.inc %.hl %.vsl %.fl,$(shell find bench examples src -type f))
INSTALLED := node_modules/.package-lock.json
BUILT := dist/.built
TSX := node_modules/.bin/tsx

.PHONY: all run recording playground vsix test check bench fuzz clean
.DELETE_ON_ERROR:

all: $(BUILT)

$(INSTALLED): package.json package-lock.json
	npm ci --ignore-scripts
	@touch $@

$(BUILT): $(INSTALLED) $(SOURCES)
	npm run --silent build
	@touch $@

run: $(BUILT)
	@mkdir -p build
	node dist/bin/h5elqc.cjs examples/primes.h5elq -o build/primes.h5bin
	node dist/bin/h5run.cjs --stats build/primes.h5bin

playground: $(BUILT)
	node dist/bin/h5elqc.cjs --playground $(if $(PORT),--port $(PORT))

# The extension for Visual Studio Code.
vsix: $(BUILT)
	$(TSX) tools/package/vsix.ts build/h5elq.vsix

# The picture in the README.
recording: $(BUILT)
	node dist/bin/h5elqc.cjs --target gear --run examples/snake.h5elq --headless --buttons examples/snake.buttons \
		--frames 480 --record docs/pictures/snake.gif --scale 4

# ONLY names folders or files of test/, as in ONLY=assembler or ONLY='cli/make docs'.
test: $(BUILT)
	npm test -- $(addprefix test/,$(ONLY))

check: $(BUILT)
	npm run lint
	npm run format:check
	node dist/bin/h5fmt.cjs --check $(PROGRAMS)
	npm run typecheck

bench: $(BUILT)
	$(TSX) tools/bench.ts $(ONLY)

fuzz: $(BUILT)
	$(TSX) tools/fuzz.ts $(ONLY)

clean:
	rm -rf dist build
	find grammar src -name '*.generated.ts' -delete
