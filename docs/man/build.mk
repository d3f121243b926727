# The man pages. Installing fills in their @NAMES@.

.PHONY: man
man: $(patsubst docs/man/%.in,$(OUT)/man/%,$(wildcard docs/man/*.in))

$(OUT)/man/%: docs/man/%.in docs/man/expand.awk $(OUT)/atms $(OUT)/atmsd
	@mkdir -p $(@D)
	@awk -v folder=$(OUT) -f docs/man/expand.awk $< >$@
