# make: libheadroom.a and the example. make check: the tests that need no server; RUN may name an emulator for them.
CFLAGS ?= -O2
BUILD ?= .
STRICT = -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror
HEADERS = headroom.h headroom_codec.h internal.h transport.h shm.h ring.h failover.h
OBJECTS = $(addprefix $(BUILD)/,encode.o decode.o address.o connection.o blocking.o)

all: $(BUILD)/libheadroom.a $(BUILD)/example

$(BUILD)/libheadroom.a: $(OBJECTS)
	$(AR) rcs $@ $(OBJECTS)

$(BUILD)/%.o: %.c $(HEADERS)
	@mkdir -p $(BUILD)
	$(CC) $(STRICT) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(BUILD)/example: example.c $(BUILD)/libheadroom.a
	$(CC) $(STRICT) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^

# Optimising a test takes longer than running it.
$(BUILD)/%_test: test/%_test.c $(wildcard test/*.h) $(BUILD)/libheadroom.a
	$(CC) $(STRICT) -D_POSIX_C_SOURCE=200809L -I. -pthread $(CPPFLAGS) $(CFLAGS) -O0 $(LDFLAGS) -o $@ $< $(BUILD)/libheadroom.a

tests: all $(patsubst test/%.c,$(BUILD)/%,$(wildcard test/*_test.c))

check: $(BUILD)/codec_test $(BUILD)/faults_test $(BUILD)/notices_test $(BUILD)/shm_test $(BUILD)/failover_test
	$(RUN) $(BUILD)/codec_test ../samples/wire-format-1.txt ../samples/wire-format-2.txt
	$(RUN) $(BUILD)/faults_test
	$(RUN) $(BUILD)/notices_test
	$(RUN) $(BUILD)/shm_test
	$(RUN) $(BUILD)/failover_test

clean:
	rm -f $(OBJECTS) $(BUILD)/libheadroom.a $(BUILD)/example $(BUILD)/*_test

.PHONY: all tests check clean
