BENCHMARKS += bench-sessions

$(OUT)/bench/sessions: $(call objects,$(call files,tests/bench/sessions,*.c) tests/unit/text_base.c) \
		$(OUT)/libdaemon.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(DAEMON_LIBS) -o $@

.PHONY: bench-sessions
bench-sessions: $(OUT)/bench/sessions ## time diagnosis sessions, focus and closed worlds
	@$<
