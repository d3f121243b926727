# libatms and the command line.

# libatms needs only the headers of libcurl, which it loads when an address asks for HTTP.
PACKAGES += libedit-dev zlib1g-dev libcurl4-openssl-dev
PACKAGES.test += openssl

SONAME := libatms.so.0
LIBATMS_OBJECTS := $(call objects,$(call files,clients/c,*.c))
CLI_OBJECTS := $(call objects,$(call files,clients/cli core/util,*.c))

all: $(OUT)/atms $(OUT)/libatms.a $(OUT)/libatms.so

# Only what atms.h declares is exported.
$(LIBATMS_OBJECTS): COMPILE += -fPIC -fvisibility=hidden

$(OUT)/libatms.a: $(LIBATMS_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(OUT)/$(SONAME): $(LIBATMS_OBJECTS)
	@echo "LD $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME) $^ -o $@

$(OUT)/libatms.so: $(OUT)/$(SONAME)
	@ln -sf $(SONAME) $@

$(OUT)/atms: $(CLI_OBJECTS) $(OUT)/libatms.a
	@echo "LD $@"
	@$(LINK) $^ $(shell pkg-config --libs jansson libedit zlib) $(CLI_LIBS) -lm -o $@

.PHONY: demo
demo: ## build, start a daemon, diagnose a faulty circuit through it, and stop it
	@$(MAKE) -j$(JOBS) all
	@docs/examples/demo.sh $(OUT)

# The unit tests of libatms link it, and one of them starts the daemon.
$(OUT)/unit/test_libatms $(OUT)/unit/test_libatms_wire: $(OUT)/libatms.a
$(OUT)/unit/test_libatms.run: | $(OUT)/atmsd
