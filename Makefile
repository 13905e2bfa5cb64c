# Each target first installs the system packages that it needs and the machine lacks.

.PHONY: run test lint install deb check-installation nightly nightly-report bench second-opinion release packages

BIGSTEP ?= $(or $(CARGO_TARGET_DIR),target)/release/bigstep
OUT ?= bigstep-nightly
KNOWN ?= known

run: packages
	cargo run --release --locked -- fuzz --known known $(ARGS)

test: packages
	@[ -n "$$CHROMIUM" ] || command -v chromium >/dev/null || command -v google-chrome >/dev/null || \
		scripts/install-packages chromium
	cargo test --workspace --locked

lint: packages
	cargo fmt --all --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo metadata --locked --format-version 1 --manifest-path benchmarks/cranelift-0.123/Cargo.toml >/dev/null
	cargo check --workspace --all-targets --locked
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target --all-targets --locked -- -D warnings

install: packages
	cargo install --locked --path .

deb: release
	scripts/build-deb "$(BIGSTEP)" "$(or $(CARGO_TARGET_DIR),target)/debian"

check-installation: packages
	scripts/check-installation

# docs/nightly.md lists the variables.
nightly: release
	BIGSTEP="$(BIGSTEP)" OUT="$(OUT)" KNOWN="$(KNOWN)" scripts/nightly

nightly-report: release
	"$(BIGSTEP)" report "$(OUT)" --known "$(KNOWN)" --out "$(OUT)"

bench: release
	scripts/throughput "$(BIGSTEP)"

second-opinion:
	@scripts/install-packages cvc5
	rm -rf target/obligations
	cargo run --release --locked -- prove --smtlib target/obligations
	scripts/second-opinion target/obligations

# Builds the command, unless BIGSTEP names another.
release: packages
	$(if $(filter file,$(origin BIGSTEP)),cargo build --release --locked)

packages:
	@scripts/install-packages
