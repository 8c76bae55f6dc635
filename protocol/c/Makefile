# make: libheadroom.a and the example. make check: the tests that need no server.
CFLAGS ?= -O2
BUILD ?= .
STRICT = -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror
HEADERS = headroom.h headroom_codec.h internal.h ring.h shm.h
OBJECTS = $(addprefix $(BUILD)/,encode.o decode.o address.o connection.o blocking.o)

all: $(BUILD)/libheadroom.a $(BUILD)/example

$(BUILD)/libheadroom.a: $(OBJECTS)
	$(AR) rcs $@ $(OBJECTS)

$(BUILD)/%.o: %.c $(HEADERS)
	@mkdir -p $(BUILD)
	$(CC) $(STRICT) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(BUILD)/example: example.c $(BUILD)/libheadroom.a
	$(CC) $(STRICT) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(BUILD)/%_test: test/%_test.c test/check.h test/peer.h $(BUILD)/libheadroom.a
	$(CC) $(STRICT) -D_POSIX_C_SOURCE=200809L -I. $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< $(BUILD)/libheadroom.a

check: $(BUILD)/codec_test $(BUILD)/faults_test $(BUILD)/notices_test
	$(BUILD)/codec_test ../samples/wire-format-1.txt ../samples/wire-format-2.txt
	$(BUILD)/faults_test
	$(BUILD)/notices_test

clean:
	rm -f $(OBJECTS) $(BUILD)/libheadroom.a $(BUILD)/example $(BUILD)/*_test

.PHONY: all check clean
