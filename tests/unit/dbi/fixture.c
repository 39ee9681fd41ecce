#include "tests/unit/dbi/fixture.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backends/sim/sim_bus.h"
#include "common/log.h"
#include "common/loop.h"

#define BYTES_NOTED 16

struct loop *loop;
struct rig rig;
struct watch watch;

static struct dbi_bus_ops real_ops, watched_ops;
static char panel_path[64];

static void PRINTF_LIKE(1, 2) note(const char *format, ...)
{
	size_t used = strlen(watch.bus);
	va_list arguments;

	if (used > sizeof(watch.bus) / 2)
		watch.bus[used = 0] = '\0';
	va_start(arguments, format);
	vsnprintf(watch.bus + used, sizeof(watch.bus) - used, format, arguments);
	va_end(arguments);
}

static int watched_connect(struct dbi_bus *bus, const struct panel *panel, struct error *error)
{
	int result = watch.is_gone ? error_set(error, -ENOENT, "no such device")
				   : real_ops.connect(bus, panel, error);

	if (watch.claimed_hz) {
		bus->info.clock_hz = watch.claimed_hz;
		bus->info.call_time = 0;
	}
	return result;
}

static void watched_disconnect(struct dbi_bus *bus)
{
	watch.n_disconnects++;
	real_ops.disconnect(bus);
}

static void note_write(const struct dbi_write *write)
{
	size_t size = write->row_size * write->n_rows;
	char hex[3 * BYTES_NOTED + 1] = "";

	for (size_t i = 0; i < MIN(size, BYTES_NOTED); i++)
		snprintf(hex + 3 * i, 4, " %02X",
			 write->data[i / write->row_size * write->stride + i % write->row_size]);
	note("%02X%s|", write->command, hex);
	if (write->is_pixels)
		watch.pixel_bytes = size;
}

static int watched_write(struct dbi_bus *bus, struct dbi_write *writes, size_t n_writes)
{
	size_t n_sent = 0;
	int result;

	for (; n_sent < n_writes && !watch.is_gone; n_sent++) {
		note_write(&writes[n_sent]);
		watch.is_gone = watch.writes_left > 0 && --watch.writes_left == 0;
	}
	result = n_sent ? real_ops.write(bus, writes, n_sent) : 0;
	if (watch.stall && n_sent && writes[n_sent - 1].is_pixels) {
		clock_wait_exactly(clock_now() + watch.stall());
		writes[n_sent - 1].ended = clock_now();
	}
	return watch.is_gone ? -ENODEV : result;
}

static int watched_read(struct dbi_bus *bus, uint16_t command, uint8_t *data, size_t size)
{
	if (watch.lacks_half_duplex && bus->reads_sda)
		return -EOPNOTSUPP;
	note("read %02X|", command);
	return watch.is_gone ? -ENODEV : real_ops.read(bus, command, data, size);
}

static int watched_set_pin(struct dbi_bus *bus, enum dbi_pin pin, bool active)
{
	note("%s %d|", pin == DBI_PIN_RESET ? "reset" : "supply", active);
	return real_ops.set_pin(bus, pin, active);
}

static void watched_set_backlight(struct dbi_bus *bus, uint8_t level)
{
	note("light %d|", level);
	real_ops.set_backlight(bus, level);
}

static int create_watched_bus(const struct dbi_bus_setup *setup, struct dbi_bus **bus,
			      struct error *error)
{
	int result = sim_bus_create(setup, bus, error);

	if (result < 0)
		return result;
	real_ops = watched_ops = *(*bus)->ops;
	watched_ops.connect = watched_connect;
	watched_ops.disconnect = watched_disconnect;
	watched_ops.write = watched_write;
	watched_ops.read = watched_read;
	watched_ops.set_pin = watched_set_pin;
	if (real_ops.set_backlight)
		watched_ops.set_backlight = watched_set_backlight;
	if (watch.hides_verdict)
		watched_ops.get_verdict = NULL;
	(*bus)->ops = &watched_ops;
	return 0;
}

static void note_log(enum log_level level, const char *message)
{
	if (strstr(message, "a bug in displayd"))
		ck_abort_msg("%s", message);
	if (level > LOG_LEVEL_WARNING && watch.read_log)
		watch.read_log(message);
	if (level > LOG_LEVEL_WARNING)
		return;
	watch.n_warnings++;
	snprintf(watch.warning, sizeof(watch.warning), "%s", message);
}

static void set_up(void)
{
	loop = loop_create();
	log_set_handler(note_log);
}

void stop(void)
{
	if (rig.loop)
		rig_stop(&rig);
	rig = (struct rig){ 0 };
	memset(&watch, 0, sizeof(watch));
}

static void forget_panel(void)
{
	if (panel_path[0])
		unlink(panel_path);
	panel_path[0] = '\0';
}

static void tear_down(void)
{
	stop();
	forget_panel();
	virtual_set_jitter(0, 0);
	loop_destroy(loop);
}

void fixture_add(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
}

static void launch_with(const char *format, va_list arguments)
{
	char settings[512];

	vsnprintf(settings, sizeof(settings), format, arguments);
	rig.create_bus = create_watched_bus;
	rig_start(&rig, loop, settings);
}

void launch(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	launch_with(format, arguments);
	va_end(arguments);
}

void start(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	launch_with(format, arguments);
	va_end(arguments);
	settle(&rig);
}

const char *panel_like(const char *base, const char *more)
{
	int fd;

	forget_panel();
	snprintf(panel_path, sizeof(panel_path), "/tmp/displayd-test-XXXXXX.panel");
	fd = mkstemps(panel_path, strlen(".panel"));
	ck_assert_int_gt(dprintf(fd, "[panel]\nversion = 1\nextends = %s\n%s\n", base, more), 0);
	close(fd);
	return panel_path;
}

void settle(struct rig *which)
{
	bool has_settled = rig_run_until(which, rig_is_settled, PATIENCE);

	ck_assert_msg(has_settled, "stuck in phase %d: %s", which->backend->status.phase,
		      watch.warning);
}

static enum power_mode awaited_mode;

static bool has_reached_mode(struct rig *which)
{
	const struct backend_status *status = &which->backend->status;

	return status->power == awaited_mode &&
	       status->phase == (awaited_mode == POWER_ON ? PHASE_AWAKE : PHASE_ASLEEP);
}

void set_power(struct rig *which, enum power_mode mode)
{
	awaited_mode = mode;
	which->backend->ops->set_power(which->backend, mode);
	ck_assert(rig_run_until(which, has_reached_mode, PATIENCE));
}

void inject(struct rig *which, enum sim_fault fault, int64_t duration)
{
	ck_assert_int_eq(sim_panel_inject(which->sim, fault, clock_now(), duration), 0);
}

int ask(struct backend_request *request)
{
	rig_submit(&rig, request);
	ck_assert(rig_run_until(&rig, rig_request_is_done, PATIENCE));
	return request->result;
}

void forget_bus(void)
{
	watch.bus[0] = '\0';
}

void expect_on_bus(const char *first, ...)
{
	const char *at = watch.bus;
	va_list arguments;

	va_start(arguments, first);
	for (const char *entry = first; entry; entry = va_arg(arguments, const char *)) {
		while (*at && strncmp(at, entry, strlen(entry)) != 0)
			at = strchr(at, '|') + 1;
		ck_assert_msg(*at, "no '%s' in its place in %.1500s", entry, watch.bus);
		at = strchr(at, '|') + 1;
	}
	va_end(arguments);
}

void expect_picture(struct rig *which)
{
	struct sim_report report = rig_report(which);

	ck_assert_msg(report.violations == 0, "%s", report.last_violation);
	ck_assert(report.lit);
	ck_assert_int_eq(rig_count_wrong_pixels(which), 0);
}
