# This test decides which allocation fails.
LINK.test_out_of_memory = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
