# SPDX-License-Identifier: GPL-2.0
# The programs, and the library that they share with the tests.

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wno-unused-parameter \
	    -Wno-sign-compare -Wno-missing-field-initializers
HOST_FLAGS = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Ikernel -Iuserspace

LIB_SOURCES := $(wildcard kernel/codec/*.c userspace/common/*.c userspace/image/*.c) kernel/drive/profile.c

build/obj/%.o: %.c
	@mkdir -p $(@D)
	$(Q)$(CC) $(HOST_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

build/libshugart.a: $(LIB_SOURCES:%.c=build/obj/%.o)
	$(Q)rm -f $@
	$(Q)$(AR) rcs $@ $^

tools:

-include $(shell find build/obj build/asan -name '*.d' 2>/dev/null)

.PHONY: tools
