# Each target first installs the system packages that it needs and the machine lacks.

.PHONY: run test lint install bench second-opinion packages

run: packages
	cargo run --release --locked -- fuzz --known known $(ARGS)

test: packages
	cargo test --workspace --locked

lint: packages
	cargo fmt --all --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo check --workspace --all-targets --locked
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target --all-targets --locked -- -D warnings

install: packages
	cargo install --locked --path .

bench: packages
	cargo build --release --locked
	scripts/throughput target/release/bigstep

second-opinion:
	@scripts/install-packages cvc5
	rm -rf target/obligations
	cargo run --release --locked -- prove --smtlib target/obligations
	scripts/second-opinion target/obligations

packages:
	@scripts/install-packages
