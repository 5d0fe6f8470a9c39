/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How to tell a user to change engines. Advice must add to the user's dtoverlay line, and never
 * replace it: without its "board=", a bbc-fdc would have WRITE GATE asserted.
 */
#ifndef SHUGART_LIB_ADVICE_H
#define SHUGART_LIB_ADVICE_H

#define SHUGART_USE_SPI "add \",engine=spi\" to the dtoverlay=shugart line in config.txt"
#define SHUGART_USE_GPIO \
	"on a Pi 2, 3 or 4, add \",engine=gpio\" to the dtoverlay=shugart line in config.txt"
/* For a board that would have the SPI engine, if it were allowed and could write. */
#define SHUGART_ALLOW_SPI \
	"take engine=gpio out of config.txt if it is there, or else see in dmesg why SPI is not used"

#endif
