/* Puts the text console in graphics mode, and back in text mode. */
#include "backends/fbdev/console.h"

#include <fcntl.h>
#include <linux/fb.h>
#include <linux/kd.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/log.h"

bool console_is_on(int fb_fd, unsigned int number)
{
	struct fb_con2fbmap map = { .console = 1, .framebuffer = ~0U };

	return ioctl(fb_fd, FBIOGET_CON2FBMAP, &map) == 0 && map.framebuffer == number;
}

int console_suspend(void)
{
	static atomic_bool has_warned;
	int tty_fd = open("/dev/tty0", O_WRONLY | O_CLOEXEC | O_NOCTTY), mode = KD_TEXT;

	/* If it is in graphics mode already, another program set that and will restore it. */
	if (tty_fd >= 0 && ioctl(tty_fd, KDGETMODE, &mode) == 0 && mode == KD_TEXT &&
	    ioctl(tty_fd, KDSETMODE, (unsigned long)KD_GRAPHICS) == 0)
		return tty_fd;
	if (tty_fd >= 0)
		close(tty_fd);
	if (mode == KD_TEXT && !atomic_exchange(&has_warned, true))
		log_warning(
			"the text console may draw over the picture, and only root can stop it. "
			"Add fbcon=map:9 to the kernel's command line.");
	return -1;
}

void console_resume(int tty_fd)
{
	if (tty_fd < 0)
		return;
	ioctl(tty_fd, KDSETMODE, (unsigned long)KD_TEXT);
	close(tty_fd);
}
