# stg2-lab builds the plugin by itself. This file is for the test, and for a library built by hand.
WARNINGS = -std=c99 -Wall -Wextra -Wno-unused-parameter

plugin.so: plugin.c stg2_plugin.h
	$(CC) -O2 $(WARNINGS) $(CFLAGS) -shared -fPIC -fvisibility=hidden plugin.c -lm -o $@

.PHONY: test
test:
	mkdir -p target
	$(CC) $(WARNINGS) $(CFLAGS) test.c -lm -o target/test
	target/test
