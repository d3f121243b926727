# The explorer is compiled into the daemon, with Debian's copy of the dagre layout library.

PACKAGES += python3-xstatic-dagre
DAGRE ?= /usr/lib/python3/dist-packages/xstatic/pkg/dagre/data/dagre.min.js

WEB_FILES := $(filter-out %.mk %.sh,$(shell find clients/web -type f -not -name '.*' | sort))
WEB_ROUTES := $(foreach file,$(WEB_FILES),$(file:clients/web%=%)=$(file)) \
	$(addprefix /dagre.js=,$(wildcard $(DAGRE)))

# The folders are prerequisites too, so that a deleted file leaves the table.
build/web_files.c: clients/web/embed.sh $(WEB_FILES) $(sort $(dir $(WEB_FILES))) $(wildcard $(DAGRE))
	@mkdir -p $(@D)
	@test -r $(DAGRE) || echo "warning: $(DAGRE) is missing, so the explorer will draw no network"
	@sh $< $(WEB_ROUTES) >$@

$(OUT)/libdaemon.a: $(call objects,build/web_files.c)
