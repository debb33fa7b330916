# The two targets that the course's checker calls.
SWITCH_ID ?= 0

.PHONY: build run_switch

build:
	node scripts/build.js

run_switch: build
	exec node dist/cli/main.js run "$(SWITCH_ID)"
