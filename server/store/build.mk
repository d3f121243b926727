# libpq is optional: without it the daemon refuses a store in PostgreSQL. Only one file knows it.

PACKAGES += libpq-dev
PACKAGES.test += postgresql
PACKAGES.stress += postgresql haproxy
PACKAGES.bench += postgresql
SERVICES += postgresql

LIBPQ ?= $(shell pkg-config --atleast-version=14 libpq 2>/dev/null && echo yes)

ifeq ($(LIBPQ),yes)
LIBRARIES += libpq
$(OUT)/obj/server/store/postgres/libpq.o build/tidy/server/store/postgres/libpq.ok: \
	DIALECT += -DHAVE_LIBPQ $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libpq))
endif

# The daemon as it is built without libpq, which must link, and say what it lacks.
$(OUT)/atmsd-without-libpq: $(OUT)/obj/server/main.o server/store/postgres/libpq.c $(OUT)/libdaemon.a
	@$(COMPILE) $(LDFLAGS) $^ $(filter-out -lpq,$(DAEMON_LIBS)) -o $@

.PHONY: test-without-libpq
test: test-without-libpq
test-without-libpq:
	@$(MAKE) -j$(JOBS) FLAVOUR=asan build/asan/atmsd-without-libpq
	build/asan/atmsd-without-libpq --store postgresql:// --copy-to sqlite 2>&1 | grep 'without libpq'
