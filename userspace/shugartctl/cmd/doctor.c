// SPDX-License-Identifier: GPL-2.0
/* shugartctl doctor: does this board keep up? */
#include <unistd.h>

#include "lib/advice.h"
#include "shugartctl/cmd/cmd.h"

#define NARROWEST_PULSE_NS 150

static void check_absence(struct findings *findings)
{
	if (access("/sys/module/shugart", F_OK))
		finding(findings, FAULT, "driver",
			"not loaded: put dtoverlay=shugart in config.txt, with board= unless it is the HAT, and reboot; and check \"dkms status\"");
	else
		finding(findings, FAULT, "driver",
			"loaded, but without this drive: \"dmesg | grep shugart\" names the setting to change");
}

/* Is @word in a file of strings that each end in a NUL or a newline? */
static bool file_lists(const char *path, const char *word)
{
	FILE *file = fopen(path, "re");
	char text[512] = "";
	size_t size;

	if (!file)
		return false;
	size = fread(text, 1, sizeof(text) - 1, file);
	fclose(file);
	text[strcspn(text, "\n")] = '\0';
	for (const char *at = text; at < text + size; at += strlen(at) + 1)
		if (!strcmp(at, word))
			return true;
	return false;
}

/* Ask the kernel for its architecture, as uname() may answer for a 32-bit program. */
static bool is_64_bit_pi_3(void)
{
	return file_lists("/sys/firmware/devicetree/base/compatible", "brcm,bcm2837") &&
	       file_lists("/proc/sys/kernel/arch", "aarch64");
}

static void check_engine(struct findings *findings, struct device *device, const char *engine)
{
	u32 sample = device_number(device, "sample_ns");
	u32 kbps = device_number(device, "write_kbps");
	const bool spi = !strcmp(engine, "spi");
	const char *fix = "\"dmesg | grep shugart\" names the fix";

	finding(findings, FINE, "engine", "%s", engine);
	if (sample <= NARROWEST_PULSE_NS)
		finding(findings, FINE, "reading", "a sample every %u ns catches every pulse",
			sample);
	else
		finding(findings, NOTE, "reading",
			"a sample every %u ns misses pulses that are shorter; if good disks need retries, %s",
			sample, spi ? fix : SHUGART_USE_SPI);

	if (kbps == 500 || (kbps && device->profile.densities == SHUGART_DENSITIES_DOUBLE))
		finding(findings, FINE, "writing", "up to %u kbit/s", kbps);
	else if (kbps)
		finding(findings, FAULT, "writing", "only up to %u kbit/s, not high density: %s",
			kbps, fix);
	else
		finding(findings, FAULT, "writing", "refused: %s", fix);

	if (!spi && sysconf(_SC_NPROCESSORS_ONLN) < 2)
		finding(findings, NOTE, "cores",
			"the only core is taken while a disk is read; for a livelier system, " SHUGART_USE_SPI);
	if (!spi && is_64_bit_pi_3())
		finding(findings, NOTE, "interrupts",
			"a 64-bit kernel on this board passes all device interrupts from core to core, so USB, the network and the SD card wait whenever the GPIO engine has interrupts off; " SHUGART_ALLOW_SPI);
}

static void check_history(struct findings *findings, struct device *device, const char *engine)
{
	u32 turns = device_number(device, "revolutions");
	u32 stalls = device_number(device, "stalls");
	u32 seeks = device_number(device, "seek_errors");

	if (!turns)
		finding(findings, NOTE, "stalls", "not known yet: read a disk, and run this again");
	else if (stalls > turns / 2 + 2)
		finding(findings, FAULT, "stalls",
			"%u in %u revolutions: stop video and camera work%s", stalls, turns,
			strcmp(engine, "spi") != 0 ? ", or " SHUGART_USE_SPI : "");
	else
		finding(findings, FINE, "stalls", "%u in %u revolutions", stalls, turns);
	if (seeks)
		finding(findings, NOTE, "seeking",
			"%u errors: if they go on, raise step-us in shugart.conf", seeks);
	if (!strcmp(device->profile.name, "generic"))
		finding(findings, NOTE, "profile",
			"generic: naming the model in shugart.conf makes seeks faster");
}

int run_doctor(const struct options *options)
{
	char *lines __auto_free = NULL;
	struct findings findings;
	char engine[32];
	DEFINE_DEVICE(device);
	int err = device_open(&device, options->device, IOCTL_ONLY);

	if (err && errno != ENOENT)
		return -1;
	findings_begin(&findings, options->json);
	if (err) {
		check_absence(&findings);
	} else {
		device_attribute(&device, "engine", engine);
		check_engine(&findings, &device, engine);
		check_history(&findings, &device, engine);
		lines = doctor_check_drive(&findings, &device);
	}
	return findings_end(&findings, lines);
}
