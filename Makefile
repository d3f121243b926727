# `make help` lists the targets. Each part adds its own rules in a build.mk.

VERSION := 0.1.0
PYTHON ?= /usr/bin/python3
MAKEFLAGS += --no-print-directory
JOBS ?= $(shell nproc)

# A flavour is one way to compile everything, in a folder of its own.
FLAVOUR ?= release
OUT := $(if $(filter release,$(FLAVOUR)),build,build/$(FLAVOUR))
HARDENING := -fstack-protector-strong -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2 -Wl,-z,relro,-z,now
FLAGS.release := -O2 -g -DNDEBUG $(HARDENING)
FLAGS.asan := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
FLAGS.tsan := -O1 -g1 -fsanitize=thread
FLAGS.check := -O1 -g1 -DATMS_CHECK
FLAGS.debug := -O0 -g

LIBRARIES := libuv jansson sqlite3 libmicrohttpd expat libutf8proc \
	$(shell pkg-config --exists libsystemd 2>/dev/null && echo libsystemd)
DIALECT := -std=c11 -D_GNU_SOURCE -I. -DATMS_VERSION='"$(VERSION)"' \
	$(if $(filter libsystemd,$(LIBRARIES)),-DHAVE_SYSTEMD)
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla $(if $(CI),-Werror)
COMPILE = $(CC) $(DIALECT) $(WARNINGS) $(FLAGS.$(FLAVOUR)) -pthread $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(FLAGS.$(FLAVOUR)) -pthread $(CFLAGS) $(LDFLAGS)
DAEMON_LIBS = $(shell pkg-config --libs $(LIBRARIES)) -lm

files = $(sort $(shell find $(1) -name '$(2)' -not -path '*/build/*' 2>/dev/null))
objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))

# The Debian packages that building needs. PACKAGES.NAME has what the goal NAME needs besides, and
# with it the goals NAME-something. Each build.mk adds its own.
PACKAGES := build-essential pkg-config libuv1-dev libjansson-dev libsqlite3-dev libmicrohttpd-dev \
	libsystemd-dev libexpat1-dev libutf8proc-dev

# `make deps test` must not start on the tests before the packages are in.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: all deps clean help
.DELETE_ON_ERROR:
.SECONDARY:

all: $(OUT)/atmsd ## build the daemon, the command line and the C library

$(OUT)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $@"
	@$(COMPILE) -MMD -MP -c $< -o $@

# All of the daemon but its main, so that tests link the same code.
$(OUT)/libdaemon.a: $(call objects,$(filter-out server/main.c,$(call files,core protocol server,*.c)))
	@rm -f $@
	@$(AR) qcs $@ $^

$(OUT)/atmsd: $(OUT)/obj/server/main.o $(OUT)/libdaemon.a
	@echo "LD $@"
	@$(LINK) $^ $(DAEMON_LIBS) -o $@

include $(call files,clients conf docs server systemd tests,build.mk)
-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)

SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
OTHER_GOALS := $(filter-out deps,$(MAKECMDGOALS))
GROUPS = $(if $(OTHER_GOALS),$(foreach goal,$(OTHER_GOALS),\
	PACKAGES.$(goal) $(if $(PACKAGES.$(goal)),,PACKAGES.$(firstword $(subst -, ,$(goal))))),\
	$(filter PACKAGES.%,$(.VARIABLES)))
WANTED = $(sort $(PACKAGES) $(foreach group,$(GROUPS),$($(group))))
# Tests need only the programs of SERVICES, which Debian also sets running. Make works this out
# before the recipe's first line, so one that the machine had already is left alone.
NEW_SERVICES = $(foreach name,$(filter $(SERVICES),$(WANTED)),\
	$(if $(wildcard /lib/systemd/system/$(name).service),,$(name)))
deps: ## install the Debian packages that the other goals need; alone, those of every goal
	$(SUDO) apt-get update
	$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $(WANTED)
	$(if $(strip $(NEW_SERVICES)),$(SUDO) systemctl disable $(if $(wildcard /run/systemd/system),--now) $(NEW_SERVICES))

clean: ## remove all that was built
	rm -rf build

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.* ## \(.*\)/\1\t\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | sort | expand -t 18
