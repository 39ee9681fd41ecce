/*
 * usage: storm SOCKET empty|garbage|refused|chatty|descriptors UID
 *
 * Connects to a daemon under test as fast as it can, does one wrong thing and hangs up, again
 * and again until it is killed.
 */
#include <err.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "proto/framing.h"

int main(int argc, char **argv)
{
	/* No protobuf message; and a Ping, which is refused before Hello. */
	static uint8_t garbage[] = { 0xff, 0xff, 0xff }, ping[] = { 0x08, 0x01, 0x1a, 0x00 };
	static uint8_t hello[] = { 0x12, 0x02, 0x08, 0x01 };
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct packet packet = { garbage, sizeof(garbage) };

	if (argc != 4 || strlen(argv[1]) >= sizeof(address.sun_path))
		errx(2, "wrong usage: see the top of %s", __FILE__);
	memcpy(address.sun_path, argv[1], strlen(argv[1]));
	if (setuid((uid_t)strtoul(argv[3], NULL, 10)) < 0)
		err(1, "setuid");
	if (strcmp(argv[2], "refused") == 0)
		packet = (struct packet){ ping, sizeof(ping) };
	if (strcmp(argv[2], "descriptors") == 0 && pipe(packet.fds) == 0)
		packet.n_fds = 2;
	for (;;) {
		int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);

		if (fd < 0 || connect(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
			err(1, "cannot connect");
		for (int i = 0; i < 50 && strcmp(argv[2], "chatty") == 0; i++)
			packet_send(fd, &(struct packet){ i ? ping : hello, sizeof(ping) });
		if (strcmp(argv[2], "empty") != 0)
			packet_send(fd, &packet);
		close(fd);
	}
}
