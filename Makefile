# For starting a switch by hand, as the course does. Its harness calls switch.py, which needs `make build` first.
SWITCH_ID ?= 0

.PHONY: build run_switch

build:
	node scripts/build.js

run_switch: build
	exec node dist/cli/main.js run "$(SWITCH_ID)"
