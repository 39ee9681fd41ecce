/* From config keys and a panel file to the driver's configuration. No I/O. */
#pragma once

#include "backends/bus/transport.h"
#include "backends/dbi/ioctl/driver/displayd_dbi.h"

struct parallel_choices {
	bool is_6800;
	struct dbi_ioc_timing registers, gram, read;
};

/* After transport_init(). */
void ioctl_read_settings(const struct settings *settings, struct parallel_choices *parallel);

/* Settles transport->chosen for @panel on a board with @wiring, or says what the board lacks. */
int ioctl_make_config(struct transport *transport, const struct parallel_choices *parallel,
		      const struct panel *panel, const struct dbi_ioc_info *wiring,
		      struct dbi_ioc_config *config, struct error *error);

/* Fills in what the engine asks of a bus, from the driver's answer once it has @config. */
void ioctl_describe(struct transport *transport, const struct dbi_ioc_config *config,
		    const struct dbi_ioc_info *info);

/* What the wires carry for @write, counted in bytes. */
uint64_t ioctl_wire_bytes(const struct dbi_ioc_config *config, const struct dbi_write *write);
