// SPDX-License-Identifier: GPL-2.0
/*
 * While QEMU 7 counts instructions, it runs the second core only when the first
 * halts or pauses. Linux 6.1 does neither while it waits for a core to come up,
 * so this has to run beside it.
 */
int main(void)
{
	for (;;)
		__builtin_ia32_pause();
}
