# The decompressors of `atms`, besides zlib.

PACKAGES += libbz2-dev liblzma-dev libzstd-dev
CLI_LIBS = $(shell pkg-config --libs liblzma libzstd) -lbz2
