# SPDX-License-Identifier: GPL-2.0
# Installation. The packages and "make install" both go through these rules.

PREFIX ?= /usr/local
SYSCONFDIR ?= /etc
# udev and DKMS do not look under every prefix.
UDEVDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)/udev/rules.d
UNITDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)/systemd/system
TMPFILESDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)/tmpfiles.d
# mount and umount look for their helpers here alone.
HELPERDIR ?= /sbin
DKMSDIR ?= /usr/src/shugart-$(VERSION)

UNITS := shugartd.service shugart-serve@.service shugart-umount.socket shugart-umount@.service \
	 shugart-archive@.service shugart-usb@.service
SHARE := $(DESTDIR)$(PREFIX)/share
LIBEXECDIR := $(PREFIX)/libexec/shugart
SUBSTITUTE = sed 's|@BINDIR@|$(PREFIX)/bin|; s|@SBINDIR@|$(PREFIX)/sbin|; s|@HELPERDIR@|$(HELPERDIR)|; s|@LIBEXECDIR@|$(LIBEXECDIR)|; s|@VERSION@|$(VERSION)|'

install-tools: programs overlay
	install -D -m 755 -t "$(DESTDIR)$(PREFIX)/bin" build/bin/shugartctl
	install -D -m 755 -t "$(DESTDIR)$(PREFIX)/sbin" build/bin/shugartd
	install -D -m 755 -t "$(DESTDIR)$(HELPERDIR)" build/bin/mount.shugart build/bin/umount.shugart
	install -D -m 755 -t "$(DESTDIR)$(LIBEXECDIR)" build/bin/shugart-probe build/bin/shugart-usb \
		$(addprefix userspace/system/shugart-,gadget mount overlay)
	install -D -m 644 -t "$(SHARE)/shugart/models" $(MODELS)
	install -D -m 644 -t "$(SHARE)/shugart" build/shugart.dtbo build/shugart-mainline.dtbo
	install -D -m 644 -t "$(SHARE)/man/man1" userspace/man/shugartctl.1
	install -D -m 644 -t "$(SHARE)/man/man5" userspace/man/shugart.conf.5
	install -D -m 644 -t "$(SHARE)/man/man8" userspace/man/shugartd.8 userspace/man/mount.shugart.8
	ln -sf mount.shugart.8 "$(SHARE)/man/man8/umount.shugart.8"
	install -D -m 644 userspace/system/shugartctl.bash \
		"$(SHARE)/bash-completion/completions/shugartctl"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/include/linux" kernel/uapi/shugart.h
	$(SUBSTITUTE) userspace/system/61-shugart.rules.in | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(UDEVDIR)/61-shugart.rules"
	for unit in $(UNITS); do \
		$(SUBSTITUTE) userspace/system/$$unit.in | \
			install -D -m 644 /dev/stdin "$(DESTDIR)$(UNITDIR)/$$unit" || exit; \
	done
	install -D -m 644 userspace/system/shugart.tmpfiles "$(DESTDIR)$(TMPFILESDIR)/shugart.conf"
	test -e "$(DESTDIR)$(SYSCONFDIR)/shugart.conf" || \
		install -D -m 644 -t "$(DESTDIR)$(SYSCONFDIR)" userspace/system/shugart.conf

install-source:
	for file in Kbuild $$(find kernel -name '*.[ch]' ! -name '*.mod.c' -o -name '*.mk'); do \
		install -D -m 644 $$file "$(DESTDIR)$(DKMSDIR)/$$file" || exit; \
	done

install: ## The tools, and the module through DKMS; honours PREFIX and DESTDIR
	$(if $(DESTDIR),,tests/vm/setup install)
	@$(MAKE) install-tools install-source
	$(SUBSTITUTE) userspace/system/dkms.conf.in >"$(DESTDIR)$(DKMSDIR)/dkms.conf"
ifeq ($(DESTDIR),)
	dkms remove shugart/$(VERSION) --all >/dev/null 2>&1 || true
	dkms install shugart/$(VERSION)
	udevadm control --reload || true
	systemctl daemon-reload || true
	systemd-tmpfiles --create shugart.conf || true
	$(LIBEXECDIR)/shugart-overlay install
	@echo 'Installed. docs/install.md has the line that enables it at boot.'
endif

uninstall: ## Undo "make install", but keep the configuration
ifeq ($(DESTDIR),)
	systemctl stop shugartd.service shugart-umount.socket 'shugart-*@fd?.service' || true
	dkms remove shugart/$(VERSION) --all || true
	$(LIBEXECDIR)/shugart-overlay remove || true
endif
	rm -rf "$(DESTDIR)$(DKMSDIR)" "$(DESTDIR)$(LIBEXECDIR)" "$(SHARE)/shugart"
	rm -f "$(DESTDIR)$(PREFIX)"/{bin/shugartctl,sbin/shugartd,include/linux/shugart.h} \
		"$(SHARE)"/man/{man1/shugartctl.1,man5/shugart.conf.5,man8/{shugartd,{,u}mount.shugart}.8} \
		"$(SHARE)/bash-completion/completions/shugartctl" \
		"$(DESTDIR)$(UDEVDIR)/61-shugart.rules" "$(DESTDIR)$(TMPFILESDIR)/shugart.conf" \
		$(UNITS:%="$(DESTDIR)$(UNITDIR)/%") "$(DESTDIR)$(HELPERDIR)"/{,u}mount.shugart

# Packages are built from a copy, since dpkg writes beside the source.
deb: ## Debian packages, in build/deb
	tests/vm/setup deb
	rm -rf build/deb
	mkdir -p build/deb/shugart
	cp -r CHANGELOG.md Kbuild Makefile README.md debian docs dts hardware kernel tests userspace build/deb/shugart/
	cd build/deb/shugart && MAKEFLAGS= dpkg-buildpackage --build=binary --no-sign >../log 2>&1 || \
		{ cat ../log; exit 1; }
	@ls build/deb/*.deb

.PHONY: install-tools install-source install uninstall deb
