# SPDX-License-Identifier: GPL-2.0
# The rig: the driver and the simulator in one host program. docs/testing.md explains it.

# tests/rig/os/left-out.c stands in for these.
RIG_LEFT_OUT := kernel/block/pace.c kernel/core/worker.c kernel/engine/bcm2835.c \
		kernel/engine/spi-device.c kernel/engine/spi-pins.c kernel/lib/pinmux.c \
		tests/sim/cores.c tests/sim/pins.c
RIG_MODULES := $(filter-out $(RIG_LEFT_OUT),$(filter %.c,$(KERNEL_SOURCES)))
RIG_BASE := $(RIG_MODULES) userspace/common/kernel.c \
	    $(filter-out %/main.c,$(wildcard tests/rig/*.c tests/rig/os/*.c))
RIG_SOURCES := $(RIG_BASE) tests/rig/main.c tests/torture/torture.c $(wildcard tests/rig/cases/*.c)
RIG_FLAGS := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D__KERNEL__ -include os/os.h \
	     -Ikernel -Iuserspace -Itests -Itests/rig -Itests/unit -Ibuild/rig/include
# Linux is compiled with the same two.
RIG_COMPILE = $(RIG_FLAGS) $(WARNINGS) -Wno-shadow -O2 -g -fno-strict-aliasing -fno-strict-overflow -MMD -MP -c
RIG_LINK := -Wl,--wrap=crc_itu_t -pthread

# Each header of Linux's that the modules name is empty, unless programs have one of that name.
build/rig/include: $(KERNEL_SOURCES)
	@grep -hoP '^#include <\K(linux|trace)/[^>]*' $^ | sort -u | \
		grep -vxE 'linux/(errno|fd|hdreg|ioctl|major|types)\.h' | \
		while read -r name; do [[ -e $@/$$name ]] || install -D -m 644 /dev/null $@/$$name; done
	@touch $@

# The loops that go from pulse to pulse are the hardware's share of the time, and have no sanitizers.
RIG_SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
$(addprefix build/rig/obj/,tests/sim/% tests/rig/os/gpio.o kernel/engine/gpio.o): RIG_SANITIZE :=

build/rig/obj/%.o: %.c | build/rig/include
	@mkdir -p $(@D)
	$(Q)clang $(RIG_COMPILE) $(RIG_SANITIZE) -o $@ $<

build/rig/rig: $(RIG_SOURCES:%.c=build/rig/obj/%.o) | build/tests/simdisk
build/rig/run: $(patsubst %.c,build/rig/obj/%.o,$(RIG_BASE) $(wildcard tests/rig/host/*.c))
build/rig/rig build/rig/run:
	$(Q)clang $(RIG_SANITIZE) $(RIG_LINK) -o $@ $^

build/rig-armhf/obj/%.o: %.c | build/rig/include
	@mkdir -p $(@D)
	$(Q)arm-linux-gnueabihf-gcc $(RIG_COMPILE) -o $@ $<

build/rig-armhf/rig: $(RIG_SOURCES:%.c=build/rig-armhf/obj/%.o) | build/tests/simdisk
	$(Q)arm-linux-gnueabihf-gcc $(RIG_LINK) -static -o $@ $^

rig-parts: build/rig/rig build/rig/run programs $(addprefix build/tests/,mkaffs mkvolume mkimage fdtool)

rig: ## Only the rig's quick cases; with FULL=1, all of them
	@tests/vm/setup test
	@$(MAKE) $(PARALLEL) -s rig-parts
	@tests/run $@

-include $(shell find build/rig/obj build/rig-armhf/obj -name '*.d' 2>/dev/null)

.PHONY: rig-parts rig
