# libpq is optional: without it the daemon refuses a store in PostgreSQL. Only one file knows it.

PACKAGES += libpq-dev
PACKAGES.test += postgresql
PACKAGES.stress += postgresql haproxy
PACKAGES.bench += postgresql
SERVICES += postgresql

LIBPQ ?= $(shell pkg-config --atleast-version=14 libpq 2>/dev/null && echo yes)

LIBRARIES += $(if $(filter yes,$(LIBPQ)),libpq)

ifneq ($(filter libpq,$(LIBRARIES)),)
$(OUT)/obj/server/store/postgres/libpq.o build/tidy/server/store/postgres/libpq.ok: \
	DIALECT += -DHAVE_LIBPQ $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libpq))
endif
