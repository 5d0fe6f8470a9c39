# SPDX-License-Identifier: GPL-2.0
# Everything that is generated goes under build/. "make help" lists the targets.

VERSION := 0.1.0
SHELL := /bin/bash
KDIR ?= /lib/modules/$(shell uname -r)/build
MAKEFLAGS += --no-builtin-rules --no-print-directory
Q := $(if $(V),,@)
.DELETE_ON_ERROR:
.SECONDARY:

all: module tools overlay ## The module for the running kernel, the tools and the overlay

KERNEL_SOURCES := Kbuild $(shell find kernel tests/sim -type f)

include userspace/userspace.mk
include userspace/install.mk
include hardware/hardware.mk
include tests/tests.mk
include tests/rig/rig.mk

# Kbuild writes beside its sources, so it gets a tree of links to them.
# $(call kbuild,DIRECTORY,HEADERS,ARGUMENTS)
define kbuild
	@mkdir -p $(1)/tests
	@find $(1) -xtype l -delete
	@cp -rsn $(CURDIR)/Kbuild $(CURDIR)/kernel $(1)/
	@cp -rsn $(CURDIR)/tests/sim $(1)/tests/
	+$(MAKE) -s -C $(2) M=$(abspath $(1)) $(3)
endef

module: ## shugart.ko, against the headers in KDIR
	$(call kbuild,build/modules/host,$(KDIR),modules)

overlay: build/shugart.dtbo build/shugart-mainline.dtbo ## The device-tree overlays

build/shugart.dtbo: dts/shugart-overlay.dts
	@mkdir -p $(@D)
	dtc -q -@ -o $@ $<

# Mainline Linux's device trees have no alias for SPI0.
build/shugart-mainline.dtbo: dts/shugart-overlay.dts
	@mkdir -p $(@D)
	sed 's|target-path = "spi0"|target-path = "/soc/spi@7e204000"|' $< | dtc -q -@ -o $@

clean: ## Remove all but the downloaded kernels
	rm -rf $(filter-out build/kernels,$(wildcard build/*))

help: ## This list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 14

.PHONY: all module overlay clean help
