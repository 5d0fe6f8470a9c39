# SPDX-License-Identifier: GPL-2.0
include $(src)/kernel/compat/features.mk

subdir-ccflags-y := -I$(src)/kernel -include $(src)/kernel/compat/compat.h \
		    $(shugart-features)

obj-m := shugart.o
shugart-y := \
	$(addprefix kernel/core/, bus.o module.o worker.o) \
	$(addprefix kernel/block/, cache.o control.o disk.o floppy-status.o floppy.o ioctl.o \
		pace.o raw.o request-data.o request.o rescue.o sysfs.o unit.o work.o) \
	$(addprefix kernel/media/, contradict.o density.o fingerprint.o identify.o io.o \
		keep-shape.o map.o poll.o raw.o ready.o revalidate.o state.o travel.o user-map.o) \
	$(addprefix kernel/track/, channel.o checksums.o job.o position.o) \
	$(addprefix kernel/track/read/, aim.o check-sector.o find-id.o gaps.o replay.o \
		retry.o revolution.o spacing.o survey.o) \
	$(addprefix kernel/track/write/, data-field.o emit.o format.o locate.o pattern.o \
		pause.o read-back.o rewrite.o run.o splice.o whole-track.o) \
	$(addprefix kernel/track/flux/, capture.o fit.o write.o) \
	$(addprefix kernel/drive/, boost.o cable.o device-tree.o index.o kind.o learn.o \
		profile.o ready.o seek.o select.o watch.o) \
	$(addprefix kernel/engine/, bcm2835.o choose.o gpio.o spi-device.o spi-pins.o \
		spi-rate.o spi-read.o spi-timing.o spi-transfer.o spi-write.o spi.o) \
	$(addprefix kernel/format/, disk-map.o format.o geometry.o mark.o named.o place.o \
		reader.o spec.o track-map.o) \
	$(addprefix kernel/format/amiga/, amiga.o bridge.o decode.o encode.o) \
	$(addprefix kernel/format/mac/, decode.o encode.o gcr.o mac.o zones.o) \
	$(addprefix kernel/format/detect/, ask.o claim.o cylinders.o describe.o detect.o evidence.o \
		fat.o filesystem.o fixed.o forecast.o layout.o lost.o sides.o) \
	$(addprefix kernel/format/ibm/, decode.o encode.o expect.o field.o ibm.o recover.o \
		trigger.o) \
	$(addprefix kernel/codec/, both-ends.o density.o encoder.o filter.o method.o \
		pack.o separator.o sequence.o smooth.o vote.o) \
	$(addprefix kernel/lib/, flux.o flux-rate.o line.o log.o pinmux.o sleep.o)

obj-$(SHUGART_SIM) += tests/sim/
