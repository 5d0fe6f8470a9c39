# SPDX-License-Identifier: GPL-2.0
# The programs, and the library that they share with the tests.

CFLAGS ?= -O2 -g
# At -O2 alone, gcc leaves the loops over flux to one interval at a time.
CFLAGS += -ftree-vectorize
PKG_CONFIG ?= pkg-config
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wno-unused-parameter \
	    -Wno-sign-compare -Wno-missing-field-initializers
HOST_FLAGS = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DVERSION='"$(VERSION)"' \
	     -Ikernel -Iuserspace

# These stay out of the library, so that tests can stand in for the drive, the clock and signals.
DEVICE_SOURCES := $(wildcard userspace/device/*.c) userspace/common/output.c userspace/common/signals.c
LIB_FOLDERS := common config flux fs scan image image/*
LIB_SOURCES := kernel/drive/profile.c kernel/lib/flux.c kernel/lib/flux-rate.c \
	       $(wildcard $(addprefix kernel/,codec/*.c format/*.c format/*/*.c)) \
	       $(filter-out $(DEVICE_SOURCES),$(wildcard $(LIB_FOLDERS:%=userspace/%/*.c)))
LIB_LIBS := -linih -lz -lm

# Raspberry Pi OS has libgpiod 1.6 in one release and 2 in the next.
GPIO_SOURCE = userspace/shugartctl/board/gpio-v$(shell $(PKG_CONFIG) --exists 'libgpiod >= 2' && echo 2 || echo 1).c
CTL_SOURCES = $(filter-out %/gpio-v1.c %/gpio-v2.c,$(wildcard userspace/shugartctl/*/*.c)) \
	      userspace/shugartctl/main.c $(GPIO_SOURCE) $(DEVICE_SOURCES)
DAEMON_SOURCES := $(wildcard userspace/shugartd/*.c)
PROBE_SOURCES := $(wildcard userspace/shugart-probe/*.c) $(DEVICE_SOURCES)
USB_SOURCES := $(wildcard userspace/shugart-usb/*.c) $(DEVICE_SOURCES)
MOUNT_SOURCES := $(addprefix userspace/mount/,mount.c fuse.c) $(DEVICE_SOURCES)
PROGRAMS := $(addprefix build/bin/,shugartctl shugartd shugart-probe shugart-usb mount.shugart umount.shugart)
MODELS := $(wildcard userspace/models/*.model)

build/obj/%.o: %.c
	@mkdir -p $(@D)
	$(Q)$(CC) $(HOST_FLAGS) $(WARNINGS) $(WERROR) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(addsuffix obj/userspace/shugartctl/archive/page.o,build/ build/asan/): userspace/shugartctl/archive/page.html

build/libshugart.a: $(LIB_SOURCES:%.c=build/obj/%.o)
	$(Q)rm -f $@
	$(Q)$(AR) rcs $@ $^

build/bin/shugartctl: LDLIBS := -lgpiod -ljson-c -lnettle
build/bin/shugartctl: $(CTL_SOURCES:%.c=build/obj/%.o) build/libshugart.a
build/bin/shugartd: LDLIBS := -lsystemd
build/bin/shugartd: $(DAEMON_SOURCES:%.c=build/obj/%.o) build/libshugart.a
build/bin/shugart-probe: LDLIBS := -lblkid
build/bin/shugart-probe: $(PROBE_SOURCES:%.c=build/obj/%.o) build/libshugart.a
build/bin/shugart-usb: LDLIBS := -lsystemd -pthread
build/bin/shugart-usb: $(USB_SOURCES:%.c=build/obj/%.o) build/libshugart.a
build/bin/mount.shugart: LDLIBS := -lfuse3 -lmount
build/bin/mount.shugart: $(MOUNT_SOURCES:%.c=build/obj/%.o) build/libshugart.a
build/bin/umount.shugart: LDLIBS := -lmount
build/bin/umount.shugart: build/obj/userspace/mount/umount.o
$(PROGRAMS):
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) $(LIB_LIBS)

# The programs look for models in ../share, wherever they are.
build/share/shugart/%: userspace/%
	@mkdir -p $(@D)
	$(Q)cp $< $@

programs: $(PROGRAMS) $(MODELS:userspace/%=build/share/shugart/%)

tools: ## shugartd and shugartctl, in build/bin
	@$(PKG_CONFIG) --exists libgpiod libsystemd inih json-c blkid mount fuse3 nettle libarchive zlib 2>/dev/null || tests/vm/setup build
	@$(MAKE) programs

-include $(shell find build/obj build/asan -name '*.d' 2>/dev/null)

.PHONY: programs tools
