# The units' tests use systemd-analyze and systemd-socket-activate.
PACKAGES.test += systemd
