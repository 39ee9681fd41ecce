/*
 * Decides whether a module may be read. Reading can harm one that cannot answer: without chip
 * select it ignores all that follows until a reset, and if it answers on SDA, it and the host
 * both drive that wire. So with miso=auto or miso=sda, a test comes before any other read.
 */
#include <errno.h>
#include <string.h>

#include "backends/dbi/device.h"
#include "common/log.h"

/* Random bytes repeat like this once in 2^32 tries. */
#define EQUAL_ANSWERS 5
/* A real register may change once while it is being read. */
#define MOST_ANSWERS (2 * EQUAL_ANSWERS - 1)
/* In the DCS power mode: normal mode, and partial mode. */
#define NORMAL_MODE 0x08
#define PARTIAL_MODE 0x20

bool reads_is_undriven(const uint8_t *answer, size_t size)
{
	for (size_t i = 1; i < size; i++)
		if (answer[i] != answer[0])
			return false;
	return answer[0] == 0x00 || answer[0] == 0xff;
}

int reads_confirm(struct dbi_device *device, uint16_t command, uint8_t *answer, size_t size)
{
	int equal = 1;

	for (int count = 1; equal < EQUAL_ANSWERS; count++) {
		uint8_t again[PANEL_MAX_ID_BYTES] = { 0 };
		int result;

		if (count + EQUAL_ANSWERS - equal > MOST_ANSWERS)
			return 0;
		result = device->bus->ops->read(device->bus, command, again, size);
		if (result < 0)
			return result;
		equal = memcmp(again, answer, size) == 0 ? equal + 1 : 1;
		memcpy(answer, again, size);
	}
	return 1;
}

static bool needs_test(const struct dbi_device *device)
{
	return device->bus->info.miso == DBI_MISO_AUTO || device->bus->info.miso == DBI_MISO_SDA;
}

/* A register that answers in any state of the controller. Its size is 0 if there is none. */
static struct panel_reading test_register(const struct panel *panel)
{
	if (panel->dialect == DIALECT_DCS &&
	    (panel->health.size || panel->id.size || panel->has_scanline))
		return (struct panel_reading){ DCS_READ_POWER_MODE, 1 };
	return panel->id.size ? panel->id : panel->health;
}

static void set_state(struct dbi_device *device, enum reads_state state)
{
	struct dbi_bus *bus = device->bus;

	device->reads.state = state;
	if (!needs_test(device))
		return;
	bus->reads_sda = bus->info.miso == DBI_MISO_SDA || state == READS_SDA_UNUSED;
	bus->info.can_read = state == READS_WORK;
}

void reads_note_connect(struct dbi_device *device)
{
	set_state(device, device->reads.state);
}

void reads_note_id(struct dbi_device *device)
{
	set_state(device, READS_WORK);
}

/* A floating wire can also repeat itself, for example by picking up the clock. */
static bool is_plausible(const struct panel *panel, const struct panel_reading *asked,
			 const uint8_t *answer)
{
	int mode = answer[0] & (NORMAL_MODE | PARTIAL_MODE);

	if (reads_is_undriven(answer, asked->size))
		return false;
	return panel->dialect != DIALECT_DCS || mode == NORMAL_MODE || mode == PARTIAL_MODE ||
	       (panel->health.command == asked->command && panel->health.size == asked->size &&
		panel_reading_matches(&panel->health, answer));
}

/* 1 if the module gives a believable answer on that wire, 0 if not, or a negative errno. */
static int answers(struct dbi_device *device, bool on_sda)
{
	struct panel_reading asked = test_register(device->panel);
	uint8_t answer[PANEL_MAX_ID_BYTES] = { 0 };
	int result;

	device->bus->reads_sda = on_sda;
	result = device->bus->ops->read(device->bus, asked.command, answer, asked.size);
	if (result < 0 || !is_plausible(device->panel, &asked, answer))
		return MIN(result, 0);
	result = reads_confirm(device, asked.command, answer, asked.size);
	return result <= 0 ? result : is_plausible(device->panel, &asked, answer);
}

/* Only a module without chip select needs mode 2 or 3, and only its pins can reset it. */
static bool might_stay_deaf(const struct dbi_device *device)
{
	const struct dbi_bus_info *bus = &device->bus->info;

	return bus->miso == DBI_MISO_AUTO && bus->clock_idles_high &&
	       !bus->has_pin[DBI_PIN_RESET] && !device->config.reads_id;
}

bool reads_want_test(const struct dbi_device *device)
{
	return needs_test(device) && device->reads.state == READS_UNTESTED &&
	       test_register(device->panel).size && !might_stay_deaf(device);
}

static int test_sda(struct dbi_device *device, enum reads_state *state)
{
	int result = answers(device, true);

	if (result == -EOPNOTSUPP) {
		log_warning(
			"%s: this SPI controller cannot read through SDA (it has no SPI_3WIRE), "
			"so the panel is not read. Remove 'miso = sda'.",
			device->name);
		*state = READS_SILENT;
		return 0;
	}
	if (result == 0 && !device->config.reads_id) {
		log_warning(
			"%s: the module does not answer on SDA, so it is not read again. A level "
			"shifter on its board would prevent that. Set 'miso = no'.",
			device->name);
		*state = READS_SILENT;
	}
	if (result > 0)
		*state = READS_WORK;
	return result;
}

static void log_silence(const struct dbi_device *device)
{
	log_info("%s: the module does not answer reads, so it is not read again. "
		 "'miso = no' skips this test.%s",
		 device->name,
		 device->bus->info.has_pin[DBI_PIN_RESET]
			 ? ""
			 : " If the screen stays blank and the module has no CS pin, "
			   "set 'chip-select = no' and switch its power off and on.");
}

/* SDA comes first, because a read there cannot make two outputs drive one wire. */
static int test_both_wires(struct dbi_device *device, enum reads_state *state)
{
	int result = answers(device, true);

	if (result > 0) {
		log_info("%s: the module answers on SDA. Set 'miso = sda' to use that for health "
			 "checks and against tearing.",
			 device->name);
		*state = READS_SDA_UNUSED;
		return 0;
	}
	if (result < 0 && result != -EOPNOTSUPP)
		return result;
	/* With panel=auto, the ID is the test of MISO. */
	if (device->config.reads_id)
		return 0;
	result = answers(device, false);
	if (result == 0)
		log_silence(device);
	if (result >= 0)
		*state = result ? READS_WORK : READS_SILENT;
	return result;
}

int reads_test(struct dbi_device *device)
{
	enum reads_state state = READS_UNTESTED;
	int result = device->bus->info.miso == DBI_MISO_SDA ? test_sda(device, &state)
							    : test_both_wires(device, &state);

	set_state(device, state);
	return result < 0 ? result : state != READS_SILENT;
}

bool reads_may_identify(const struct dbi_device *device)
{
	return device->bus->info.can_read ||
	       (needs_test(device) && device->reads.state == READS_UNTESTED);
}

int reads_check_request(const struct dbi_device *device, struct error *error)
{
	if (device->bus->info.miso == DBI_MISO_NO)
		return error_set(error, -ENOTSUP, "this bus is wired for writing only.");
	if (!needs_test(device))
		return 0;
	if (device->reads.state == READS_SILENT)
		return error_set(
			error, -ENOTSUP,
			"nothing drives MISO: the module did not answer when displayd started, so "
			"it is not read. If its SDO or MISO pin is wired, set 'miso = yes'.");
	if (device->reads.state == READS_UNTESTED && test_register(device->panel).size)
		return error_set(
			error, -ENOTSUP,
			"a read would stop a module that has no chip select, and this one "
			"could not be reset afterwards. If its SDO or MISO pin is wired, set "
			"'miso = yes'.");
	return 0;
}

const char *reads_describe(const struct dbi_device *device)
{
	if (!device->is_connected)
		return "untested";
	if (device->bus->info.miso == DBI_MISO_NO)
		return "unwired";
	if (!needs_test(device))
		return device->health.has_answered || device->reads.state == READS_WORK ? "ok"
		       : device->panel->health.size && device->config.check_period	? "silent"
										   : "untested";
	if (device->reads.state == READS_WORK)
		return device->bus->reads_sda ? "sda" : "ok";
	if (device->reads.state == READS_SDA_UNUSED)
		return "sda-unused";
	return device->reads.state == READS_SILENT ? "silent" : "untested";
}
