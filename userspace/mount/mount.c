// SPDX-License-Identifier: GPL-2.0
/* Mounts a disk with Linux's own filesystem where that works, and otherwise through FUSE. */
#include <err.h>
#include <grp.h>
#include <libmount/libmount.h>
#include <unistd.h>

#include "common/utf8.h"
#include "config/config.h"
#include "mount/mount.h"

#define OPTIONS_SIZE 4096
/* Linux knows these, and fs/ does not. */
#define OTHER_TYPES "ext2,minix"

struct request {
	const char *source, *target;
	char *options; /* the user's, without those that are taken here */
	bool is_fake;
	struct volume_options volume;
	struct cpm_definition cpm;
	gid_t group;
};

/* Remove an option from the user's. Returns its value, which the caller frees, or NULL. */
static char *take_option(struct request *request, const char *name)
{
	char *value, *copy;
	size_t length;

	if (mnt_optstr_get_option(request->options, name, &value, &length))
		return NULL;
	copy = must_calloc(length + 1, 1);
	memcpy(copy, value ?: "", length);
	mnt_optstr_remove_option(&request->options, name);
	return copy;
}

static int take_own_options(struct request *request)
{
	char *codepage __auto_free = take_option(request, "codepage");
	char *cpm __auto_free = take_option(request, "cpm");
	struct volume_options *options = &request->volume;

	options->for_contents = true;
	options->fs.cpm = cpm ? &request->cpm : NULL;
	if (cpm && cpm_load_definition(cpm, &request->cpm))
		return -1;
	if (codepage)
		return parse_codepage(codepage, &options->fs.codepage);
	options->fs.codepage = config_codepage(volume_drive_number(request->source));
	return 0;
}

/* A floppy's programs and devices are not to be trusted. A later option overrides an earlier. */
static __printf(4, 5) int mount_as(const struct request *request, const char *source,
				   const char *type, const char *format, ...)
{
	struct libmnt_context *context = mnt_new_context();
	char options[OPTIONS_SIZE], message[256] = "out of memory";
	va_list args;
	int err;

	va_start(args, format);
	vsnprintf(options, sizeof(options), format, args);
	va_end(args);
	err = !context || mnt_context_disable_helpers(context, true) ||
	      mnt_context_enable_fake(context, request->is_fake) ||
	      mnt_context_set_source(context, source) ||
	      mnt_context_set_target(context, request->target) ||
	      mnt_context_set_fstype_pattern(context, type) ||
	      (!strchr(type, ',') && mnt_context_set_fstype(context, type)) ||
	      mnt_context_set_options(context, "nosuid,nodev") ||
	      mnt_context_append_options(context, options) ||
	      (volume_drive_number(source) >= 0 &&
	       mnt_context_append_options(context, "uhelper=" UMOUNT_HELPER)) ||
	      mnt_context_get_excode(context, mnt_context_mount(context), message, sizeof(message));
	mnt_free_context(context);
	return err ? fail("%s", message) : 0;
}

/* These filesystems have no owners, so the group floppy gets the files. */
static void print_defaults(const char *type, gid_t group, char defaults[64])
{
	if (!strcmp(type, "affs"))
		snprintf(defaults, 64, "setgid=%u,mode=0664", group);
	else if (!strcmp(type, "adfs"))
		snprintf(defaults, 64, "gid=%u,ownmask=0700,othmask=0055", group);
	else
		snprintf(defaults, 64, "gid=%u,umask=002%s", group,
			 strcmp(type, "vfat") ? "" : ",flush");
}

static bool wants_read_only(const struct request *request)
{
	return !mnt_optstr_get_option(request->options, "ro", NULL, NULL);
}

static int mount_natively(const struct request *request, struct volume *volume)
{
	const struct fs_mounting *how = &volume->tree.mounting;
	const char *path = volume->device.path, *mode = how->why_not ? ",ro" : "";
	char defaults[64];
	int err;

	if (volume->device.fd < 0)
		return fail("it is an image file");
	if (!how->type)
		return fail("%s", how->why_not);
	fs_list(&volume->tree, &volume->tree.root);
	if (volume->tree.root.flaw)
		return fail("its root is damaged");
	print_defaults(how->type, request->group, defaults);
	err = mount_as(request, path, how->type, "%s,%s,%s%s", defaults, how->options ?: "",
		       request->options, mode);
	if (err && how->may_drop_options)
		err = mount_as(request, path, how->type, "%s,%s%s", defaults, request->options,
			       mode);
	if (err)
		return fail("Linux's %s does not mount it: %s", how->type, failure());
	if (how->why_not && !wants_read_only(request))
		warnx("%s is mounted read-only, as otherwise %s", path, how->why_not);
	return 0;
}

static u32 number_option(struct request *request, const char *name, int base, u32 otherwise)
{
	char *value __auto_free = take_option(request, name);

	return value ? strtoul(value, NULL, base) : otherwise;
}

/* With fuseblk, the kernel keeps other mounts and exclusive users off the drive. */
static int mount_by_fuse(struct request *request, struct volume *volume, const char *why)
{
	const bool is_drive = volume->device.fd >= 0;
	const struct ownership ownership = { number_option(request, "uid", 10, 0),
					     number_option(request, "gid", 10, request->group),
					     number_option(request, "umask", 8, 0) & 0777 };
	char *for_mount __auto_free = NULL, *for_vfs __auto_free = NULL;
	const int fd = open("/dev/fuse", O_RDWR | O_CLOEXEC);

	if (fd < 0)
		return fail("%s; and /dev/fuse: %m", why);
	/* The user's other options are for some filesystem of Linux's. */
	mnt_split_optstr(request->options, &for_mount, &for_vfs, NULL, 0, 0);
	if (mount_as(request, is_drive ? volume->device.path : request->source,
		     is_drive ? "fuseblk.shugart" : "fuse.shugart",
		     "%s,%s,ro,fd=%d,rootmode=40000,user_id=0,group_id=0,allow_other,default_permissions",
		     for_mount ?: "", for_vfs ?: "", fd))
		return fail("%s: %s", request->target, failure());
	if (is_drive && !wants_read_only(request))
		warnx("%s (%s) is mounted read-only, through FUSE, as %s", volume->device.path,
		      volume->tree.title, why);
	return request->is_fake ? 0 : fuse_serve(volume, fd, ownership);
}

static int mount_disk(struct request *request)
{
	char *why __auto_free = NULL;
	DEFINE_VOLUME(volume);

	if (!volume_open(&volume, request->source, &request->volume)) {
		if (!mount_natively(request, &volume))
			return 0;
		why = must_strdup(failure());
		return mount_by_fuse(request, &volume, why);
	}
	why = must_strdup(failure());
	if (volume.device.fd >= 0 && device_has_layout(&volume.device) && !volume.error &&
	    !mount_as(request, volume.device.path, OTHER_TYPES, "%s", request->options))
		return 0;
	return fail("%s", why);
}

/* mount(8) lists the options that it may pass. */
static bool parse_arguments(int argc, char **argv, struct request *request)
{
	int letter;

	while ((letter = getopt(argc, argv, "sfnvo:t:")) != -1) {
		if (letter == '?')
			return false;
		request->is_fake |= letter == 'f';
		if (letter == 'o')
			mnt_optstr_append_option(&request->options, optarg, NULL);
	}
	request->source = argv[optind];
	request->target = request->source ? argv[optind + 1] : NULL;
	return argc - optind == 2;
}

int main(int argc, char **argv)
{
	const struct group *floppy = getgrnam("floppy");
	struct request request = { .options = must_strdup(""),
				   .group = floppy ? floppy->gr_gid : 0 };
	int err;

	if (!parse_arguments(argc, argv, &request))
		errx(MNT_EX_USAGE, "usage: mount -t shugart [-o OPTIONS] DEVICE|IMAGE DIRECTORY");
	if (geteuid())
		errx(MNT_EX_USAGE, "only root may mount; \"shugartctl extract\" copies the files");
	/* The mount has its filesystem already, and only its flags can change. */
	if (!mnt_optstr_get_option(request.options, "remount", NULL, NULL))
		err = mount_as(&request, request.source, "none", "%s", request.options);
	else
		err = take_own_options(&request) ?: mount_disk(&request);
	if (err)
		warnx("%s", failure());
	free(request.options);
	return err ? MNT_EX_FAIL : MNT_EX_SUCCESS;
}
