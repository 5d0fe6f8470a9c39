# SPDX-License-Identifier: GPL-2.0
# The tests, the demonstration and the benchmarks. docs/testing.md explains them.

PARALLEL := -j$(shell nproc)
VM_KERNELS := 6.12-amd64 6.1-amd64 6.12-rt-amd64
CROSS_KERNELS := 6.12-arm64 6.12-armhf

cross-arm64 := CROSS_COMPILE=aarch64-linux-gnu- ARCH=arm64
cross-armhf := CROSS_COMPILE=arm-linux-gnueabihf- ARCH=arm
modules = $(patsubst %-armhf/shugart.ko,%-armhf/shugart.o,$(1:%=build/modules/%/shugart.ko))

build/kernels/%/release:
	tests/vm/fetch-kernel $* $(@D)

build/kernels/debug-amd64/release: tests/vm/debug.config
	tests/vm/build-debug-kernel $(@D)

build/checkpatch/checkpatch.pl:
	tests/fetch-checkpatch $(@D)

STRICT = KCFLAGS=-Werror W=1 CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES= \
	 $(cross-$(lastword $(subst -, ,$(@D))))

build/modules/%/shugart.ko: build/kernels/%/release $(KERNEL_SOURCES)
	$(call kbuild,$(@D),build/kernels/$*/headers,$(STRICT) SHUGART_SIM=m modules)
	@touch $@

# Debian's modpost for amd64 misreads a 32-bit module's device tables. So stop at
# the linked object, and do its other job here: every symbol must be exported.
build/modules/%-armhf/shugart.o: build/kernels/%-armhf/release $(KERNEL_SOURCES)
	$(call kbuild,$(@D),$(<D)/headers,$(STRICT) shugart.o)
	@! arm-linux-gnueabihf-nm -uj $@ | \
		grep -vxFf <(cut -f 2 $(<D)/headers/Module.symvers && echo __this_module)
	@touch $@

build/root.cpio: tests/vm/make-root
	@mkdir -p $(@D)
	$< $@

build/tests/%: build/obj/tests/tools/%.o build/libshugart.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

build/tests/mkimage: $(patsubst %.c,build/obj/%.o,$(wildcard tests/tools/mkimage/*.c)) build/libshugart.a
build/tests/simdisk: $(patsubst %.c,build/obj/%.o,$(wildcard tests/tools/simdisk/*.c)) build/libshugart.a
build/tests/torture: $(patsubst %.c,build/obj/%.o,$(wildcard tests/torture/*.c))
build/obj/tests/torture/%.o: HOST_FLAGS += -Itests
build/tests/mkimage build/tests/simdisk build/tests/torture:
	@mkdir -p $(@D)
	$(Q)$(CC) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

build/tests/fdtool32: tests/tools/fdtool.c kernel/uapi/shugart.h
	@mkdir -p $(@D)
	$(Q)i686-linux-gnu-gcc $(HOST_FLAGS) $(WARNINGS) -O2 -static -o $@ $<

SUPPORT := $(filter-out %/listed-disk.c,$(wildcard tests/support/*.c))

build/bench/%: build/obj/tests/bench/%.o $(SUPPORT:%.c=build/obj/%.o) build/libshugart.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

# Unit tests, fuzzers and a second shugartctl, all with sanitizers.
SANITIZE := clang -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
ASAN_LIB := $(patsubst %.c,build/asan/obj/%.o,$(LIB_SOURCES) $(SUPPORT))
UNIT_TESTS := $(patsubst tests/%.c,build/asan/%,$(wildcard tests/unit/*.c))
FUZZERS := $(patsubst tests/%.c,build/asan/%,$(wildcard tests/fuzz/*.c))
ASAN_MODELS := $(MODELS:userspace/%=build/asan/share/shugart/%)

build/asan/obj/%.o: %.c
	@mkdir -p $(@D)
	$(Q)$(SANITIZE) -fsanitize=fuzzer-no-link $(HOST_FLAGS) $(WARNINGS) -MMD -MP -c -o $@ $<

build/asan/unit/%: build/asan/obj/tests/unit/%.o $(ASAN_LIB) | $(ASAN_MODELS)
	@mkdir -p $(@D)
	$(Q)$(SANITIZE) -o $@ $^ -lcmocka $(LIB_LIBS)

# It is built against the headers in tests/unit/linux, which stand in for the kernel's.
build/asan/unit/boost: build/asan/obj/kernel/drive/boost.o
build/asan/obj/%/boost.o: HOST_FLAGS += -Itests/unit

build/asan/unit/detect build/asan/unit/forecast: build/asan/obj/tests/support/listed-disk.o

build/asan/unit/link: $(patsubst %,build/asan/obj/userspace/shugartctl/serve/%.o,link terminal)
build/asan/unit/output: $(patsubst %,build/asan/obj/userspace/common/%.o,output signals)

build/asan/fuzz/%: build/asan/obj/tests/fuzz/%.o $(ASAN_LIB) | $(ASAN_MODELS)
	@mkdir -p $(@D)
	$(Q)$(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(LIB_LIBS)

build/asan/fuzz/serve: $(patsubst %,build/asan/obj/userspace/%.o,device/record \
			 $(addprefix shugartctl/serve/,coding drive reply requests transfers))

build/asan/bin/shugartctl: $(CTL_SOURCES:%.c=build/asan/obj/%.o)
build/asan/bin/shugartd: $(DAEMON_SOURCES:%.c=build/asan/obj/%.o)
build/asan/bin/shugartctl build/asan/bin/shugartd: $(ASAN_LIB) | $(ASAN_MODELS)
	@mkdir -p $(@D)
	$(Q)$(SANITIZE) -o $@ $^ -lgpiod -ljson-c -lnettle -lsystemd $(LIB_LIBS)

build/asan/share/shugart/%: userspace/%
	@mkdir -p $(@D)
	$(Q)cp $< $@

stage: programs overlay
	@rm -rf build/stage
	@$(MAKE) -s install-tools DESTDIR=build/stage PREFIX=/usr HELPERDIR=/usr/sbin

vm: $(call modules,6.12-amd64) build/root.cpio stage \
    $(addprefix build/tests/,simdisk mkaffs mkvolume mkimage fdtool fdtool32 gwclient relax spin torture)

host-tests: $(UNIT_TESTS) $(FUZZERS) $(addprefix build/tests/,mkimage mkaffs mkvolume) build/asan/bin/shugartctl build/asan/bin/shugartd \
	    build/bin/make-eeprom programs

test-parts: vm host-tests rig-parts build/rig-armhf/rig $(call modules,$(VM_KERNELS) $(CROSS_KERNELS))

demo: ## Mount a PC floppy in a VM, and get the files off an Amiga's and a damaged one
	@tests/vm/setup demo
	@$(MAKE) $(PARALLEL) -s vm
	@tests/vm/boot 6.12-amd64 bash /tests/demo

test: ## Build for every kernel and architecture, and run the tests
	@tests/vm/setup test
	@$(MAKE) $(PARALLEL) -s test-parts
	@tests/run $@

test-full: ## The whole matrix, 10,000 faults, the packages in a clean VM, and the HAT
	@tests/vm/setup test && tests/vm/setup full
	@$(MAKE) board
	@$(MAKE) $(PARALLEL) -s test-parts $(call modules,6.1-arm64 6.1-armhf)
	@tests/run $@

test-debug: ## The quick shell suites on a kernel with KASAN and lockdep
	@tests/vm/setup demo && tests/vm/setup full
	@$(MAKE) $(PARALLEL) -s vm $(call modules,debug-amd64)
	@tests/run $@

FUZZ_SECONDS ?= 120
fuzz: ## Fuzz the parsers and the decoder, each for FUZZ_SECONDS
	@tests/vm/setup test
	@$(MAKE) $(PARALLEL) -s $(FUZZERS) programs $(addprefix build/tests/,mkimage mkaffs mkvolume)
	@tests/fuzz/run -max_total_time=$(FUZZ_SECONDS)

bench: ## Measure speed, memory and recovery against their targets
	@tests/vm/setup test
	@$(MAKE) $(PARALLEL) -s vm rig-parts $(addprefix build/bench/,decoder recovery repeat)
	@tests/bench/run

lint: ## Check the layers, and run the linters and the type checkers
	@tests/vm/setup lint
	@$(MAKE) $(PARALLEL) -s build/checkpatch/checkpatch.pl build/rig/include $(call modules,6.12-amd64)
	@HOST_FLAGS='$(subst ',,$(HOST_FLAGS)) $(WARNINGS)' KBUILD_FLAGS='$(STRICT)' \
		RIG_FLAGS='$(RIG_FLAGS)' tests/lint

.PHONY: stage vm host-tests test-parts demo test test-full test-debug fuzz bench lint
