# SPDX-License-Identifier: GPL-2.0
# Distributions backport API changes, so look for each in the headers.

# $(call shugart-has,NAME,HEADER,PATTERN) defines HAVE_NAME if PATTERN is there.
shugart-has = $(shell grep -qsE '$(3)' $(srctree)/include/linux/$(2) && echo -DHAVE_$(1))

shugart-features := \
	$(call shugart-has,BLK_MODE_T,blkdev.h,blk_mode_t) \
	$(call shugart-has,QUEUE_LIMITS_ARG,blk-mq.h,define blk_mq_alloc_disk.set. lim) \
	$(call shugart-has,SHOULD_MERGE,blk-mq.h,BLK_MQ_F_SHOULD_MERGE) \
	$(call shugart-has,FREEZE_FLAGS,blk-mq.h,blk_mq_freeze_queue_nomemsave) \
	$(call shugart-has,BD_MAPPING,blk_types.h,bd_mapping) \
	$(call shugart-has,BDEV_FLAGS,blk_types.h,BD_READ_ONLY) \
	$(call shugart-has,GETGEO_DISK,blkdev.h,getgeo..struct gendisk) \
	$(call shugart-has,KTHREAD_RUN_WORKER,kthread.h,kthread_run_worker) \
	$(call shugart-has,HRTIMER_SETUP,hrtimer.h,void hrtimer_setup.struct) \
	$(call shugart-has,REMOVE_VOID,platform_device.h,void ..remove..struct) \
	$(call shugart-has,LINUX_UNALIGNED,unaligned.h,get_unaligned) \
	$(call shugart-has,GPIO_DEVICE_FIND,gpio/driver.h,gpio_device_find_by_fwnode) \
	$(call shugart-has,GPIO_SET_INT,gpio/driver.h,int\s+..set..struct gpio_chip)
