# The tests of `atms graph` have Graphviz read what it prints.

PACKAGES.test += graphviz
