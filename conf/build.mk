# Installing and packaging.

PACKAGES.test += groff-base openssl lintian
PACKAGES.test += haproxy prometheus
SERVICES += haproxy prometheus

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),/etc,$(PREFIX)/etc)
# Whoever hands the package out puts their own address here.
MAINTAINER ?= The atmsd project <atmsd@example.org>

# Passed in the environment, so that a folder's name can hold blanks.
install uninstall deb: export ATMS_OUT = $(OUT)
install uninstall deb: export ATMS_VERSION = $(VERSION)
install uninstall: export ATMS_DESTDIR = $(DESTDIR)
install uninstall: export ATMS_PREFIX = $(PREFIX)
install uninstall: export ATMS_BINDIR = $(BINDIR)
install uninstall: export ATMS_LIBDIR = $(LIBDIR)
install uninstall: export ATMS_INCLUDEDIR = $(INCLUDEDIR)
install uninstall: export ATMS_DATADIR = $(DATADIR)
install uninstall: export ATMS_SYSCONFDIR = $(SYSCONFDIR)
deb: export ATMS_MAINTAINER = $(MAINTAINER)
deb: export ATMS_DAGRE = $(wildcard $(DAGRE))

.PHONY: install uninstall dist deb

install: all man ## install under PREFIX (/usr/local), and under DESTDIR if it is set
	@sh conf/install.sh install

uninstall: ## remove what install put there; stores and changed settings stay
	@sh conf/install.sh uninstall

# In a clone only tracked files go in. An unpacked tarball has no git, and no strays either.
DIST_FILES = if test -e .git; then git ls-files -z; else \
	find . -path ./build -prune -o -name __pycache__ -prune -o ! -type d -printf '%P\0'; fi

dist: ## write the source tarball into build/
	@mkdir -p build
	@$(DIST_FILES) | LC_ALL=C sort -z | tar -czf build/atmsd-$(VERSION).tar.gz --null -T - \
		--owner=0 --group=0 --numeric-owner --transform 's,^,atmsd-$(VERSION)/,S'
	@echo build/atmsd-$(VERSION).tar.gz

deb: all man ## write the Debian package into build/
	@sh conf/debian/make-deb.sh
