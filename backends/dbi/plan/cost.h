/* What writes take on a bus. */
#pragma once

/* Times are in nanoseconds. */
struct cost {
	/* One address command with its parameters. */
	double command;
	/* A write of pixels takes `opening`, plus `byte` for each byte. Both include calls. */
	double opening, byte;
	/* The share by which `byte` may be off. */
	double spread;
	/* How much later than it was told the bus may begin a write. */
	double lateness;
};
