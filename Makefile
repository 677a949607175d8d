# BACKEND=auto uses OpenBLAS, installing it if it can, and otherwise pure Go.
# BACKEND=openblas fails instead of falling back; BACKEND=purego installs nothing.
BACKEND ?= auto
DEMO := build/demo
FUZZ_SECONDS ?= 30
PYTHON ?= /usr/bin/python3

# The build tag of the backend: purego, or nothing. It is settled once, on first use.
tags = $(eval tags := $(filter-out openblas,$(or \
	$(shell scripts/backend.sh $(BACKEND)),$(error no usable backend))))$(tags)

.PHONY: build install dist dist-source dist-python dist-r build-mpi demo test test-all test-mpi test-race fuzz lint bench figures clean

build:
	go build -tags '$(tags)' -o bin/kindred ./cmd/kindred

# Into $GOBIN, which is ~/go/bin unless set.
install:
	go install -tags '$(tags)' ./cmd/kindred
	@echo "kindred: installed $$(go list -f '{{.Target}}' ./cmd/kindred)"

dist: dist-source dist-python dist-r

# A source archive of HEAD. Git writes the same version into internal/sys/release/release.go.
dist-source: name = kindred-$(shell git describe --tags --match 'v*' --always)
dist-source:
	@test -e .git || { echo "kindred: make dist needs a git checkout" >&2; exit 1; }
	@git diff --quiet HEAD || echo "kindred: the archive leaves out uncommitted changes" >&2
	@mkdir -p build
	git archive --prefix=$(name)/ -o build/$(name).tar.gz HEAD

# A wheel of the working tree, which has the C library in it and so needs no Go. With micromamba, it runs from glibc 2.28 on.
dist-python:
	@scripts/apt-ensure.sh python3-pip python3-setuptools python3-wheel
	rm -rf build/kindred*.whl bindings/python/build
	KINDRED_SYSROOT=$${KINDRED_SYSROOT-$$(scripts/glibc-sysroot.sh)} KINDRED_BACKEND=$(or $(tags),openblas) \
		$(PYTHON) -m pip wheel --quiet --no-index --no-build-isolation --no-deps --wheel-dir build ./bindings/python
	@rm -rf bindings/python/build bindings/python/*.egg-info

# The R source package of COMMIT, by default HEAD. It has the Go code in it, and so needs no checkout.
dist-r:
	@command -v R >/dev/null || scripts/apt-ensure.sh r-base-core
	@mkdir -p build && rm -f build/kindred_*.tar.gz
	bindings/r/dist.sh build $(COMMIT)

# These need an MPI that pkg-config knows as "mpi", and install Debian's Open MPI if there is none.
build-mpi:
	@scripts/mpi-ensure.sh
	go build -tags 'mpi $(tags)' -o bin/kindred ./cmd/kindred

test-mpi:
	@scripts/mpi-ensure.sh
	go test -vet=off -tags 'mpi $(tags)' -run MPI ./cmd/kindred ./internal/cluster/mpi

demo: build
	rm -rf $(DEMO)
	bin/kindred simulate ho-s --seed 1 -o $(DEMO)
	bin/kindred fit $(DEMO)/target.npz $(DEMO)/source*.npz -o $(DEMO)/model.json --truth $(DEMO)/truth.json

# Every test, though with -short some try fewer cases; SHORT= tries all. With OpenBLAS, the kernels and the solvers'
# optima are checked in pure Go as well. Vetting is left to make lint.
SHORT ?= -short
test:
	go test -vet=off $(SHORT) -tags '$(tags)' ./...
	$(if $(tags),,go test -vet=off -short -tags purego ./blas ./lapack ./internal/sys/matrix)
	$(if $(tags),,go test -vet=off -short -tags purego -run 'Matches|Optimal' ./sparse ./lowrank)

# Every case of every test, on both backends.
test-all:
	$(if $(tags),,go test -vet=off ./...)
	go test -vet=off -tags purego ./...

test-race:
	go test -vet=off -short -race -tags '$(tags)' -run 'Concurrent|Contract|Cancel' \
		./sparse ./lowrank ./internal/model/estimate ./internal/transfer ./internal/sys/parallel ./internal/cluster/... \
		./study $(addprefix ./internal/input/,lines stream transpose format/frame)

fuzz:
	scripts/fuzz.sh $(FUZZ_SECONDS)

lint:
	scripts/lint.sh $(if $(tags),,openblas) purego

# ARGS has the benchmark's flags and cases: make bench ARGS=-h lists them.
bench:
	@scripts/apt-ensure.sh r-cran-glmnet r-cran-domc python3-sklearn python3-pandas
	@go run -tags '$(tags)' ./benchmarks/speed $(ARGS)

# Fails if a headline figure no longer holds. SUITE, if given, is the folder of the real studies. Run it on an idle machine.
figures:
	go run -tags '$(tags)' ./benchmarks/simulation -draws 10 figures
	$(if $(SUITE),go run -tags '$(tags)' ./benchmarks/suite -least 0.4 -lost 7 $(SUITE))
	$(MAKE) bench ARGS='-check -runs 5 1 3-wide 5-rows 7-sparse 8'

clean:
	rm -rf bin build
