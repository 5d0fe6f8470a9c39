# SPDX-License-Identifier: GPL-2.0
include $(src)/kernel/compat/features.mk

subdir-ccflags-y := -I$(src)/kernel -include $(src)/kernel/compat/compat.h \
		    $(shugart-features)

obj-m := shugart.o
shugart-y := \
	$(addprefix kernel/codec/, both-ends.o census.o decoder.o encoder.o \
		field.o filter.o formats.o geometry.o place.o recover.o \
		regular.o separator.o sequence.o smooth.o track.o vote.o) \
	$(addprefix kernel/flux/, bcm2835.o boost.o gpio.o line.o pinmux.o \
		spi.o spi-device.o spi-timing.o spi-write.o) \
	$(addprefix kernel/drive/, cable.o drive.o firmware.o index.o \
		profile.o seek.o watch.o) \
	$(addprefix kernel/block/, cache.o control.o disk.o double-step.o \
		emit.o floppy.o floppy-status.o format.o hunt.o identify.o \
		ioctl.o job.o lay.o ledger.o media.o poll.o probe.o proof.o \
		raw.o recording.o request.o rescue.o rewrite.o salvage.o \
		survey.o sweep.o sysfs.o verdict.o worker.o)

obj-$(SHUGART_SIM) += tests/sim/
