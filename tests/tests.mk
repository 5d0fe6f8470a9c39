# SPDX-License-Identifier: GPL-2.0
# The tests, the demonstration and the benchmarks. docs/testing.md explains them.

KERNEL ?= 6.12-amd64
JOBS := -j$(shell nproc)

cross-arm64 := CROSS_COMPILE=aarch64-linux-gnu- ARCH=arm64
cross-armhf := CROSS_COMPILE=arm-linux-gnueabihf- ARCH=arm

build/kernels/%/release:
	tests/vm/fetch-kernel $* $(@D)

build/modules/%/shugart.ko: build/kernels/%/release FORCE
	$(call kbuild,$(@D),build/kernels/$*/headers,SHUGART_SIM=m KCFLAGS=-Werror W=1 \
		$(cross-$(lastword $(subst -, ,$*))))

build/root.cpio: tests/vm/make-root
	@mkdir -p $(@D)
	$< $@

build/tests/%: build/obj/tests/tools/%.o build/libshugart.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

build/tests/fdtool32: tests/tools/fdtool.c kernel/uapi/shugart.h
	@mkdir -p $(@D)
	$(Q)i686-linux-gnu-gcc $(HOST_FLAGS) $(WARNINGS) -O2 -static -o $@ $<

stage: programs overlay
	@rm -rf build/stage
	@$(MAKE) -s install-tools DESTDIR=build/stage PREFIX=/usr

vm: build/modules/$(KERNEL)/shugart.ko build/root.cpio stage \
    $(addprefix build/tests/,simdisk fdtool fdtool32 torture)

.PHONY: vm stage FORCE

build/bench/%: build/obj/tests/bench/%.o build/obj/tests/support/medium.o build/libshugart.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)
