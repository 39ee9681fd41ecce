/* What the words in a name say about it, and the names that need no definition. */
#include "panels/import/source/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

/* Each word stands between spaces. */
static const struct {
	uint32_t bits;
	const char *words;
} vocabulary[] = {
	{ WORD_COMMAND, " cmd cmds command commands comm com comd reg regs register index idx ins "
			"inst instr instruction dcs " },
	{ WORD_DATA,
	  " data datas dat para paras param params parameter parameters parm arg args " },
	{ WORD_DELAY,
	  " delay delays dly wait pause sleep msleep usleep ssleep mdelay udelay ndelay "
	  "delayms delayus delayx " },
	{ WORD_WRITE, " write wr send tx transfer transmit xfer out put push seq " },
	{ WORD_READ, " read rd get receive recv rx " },
	{ WORD_HOST,
	  " gpio gpiod pin pins digital analog pwm backlight bl blk led log loge logi logd "
	  "logw print printf println printk puts debug dbg err error warn info assert "
	  "clk clock rcc dma tim baud freq frequency speed memset memcpy malloc free "
	  "regulator cs rst res reset duty range transaction " },
	{ WORD_DRAW, " clear clr cls fill draw show paint flush refresh update blit bitmap image "
		     "point rect text logo dirty " },
	{ WORD_WINDOW, " window windows win address addr region area cursor block pos position " },
	{ WORD_INIT, " init inits initial initialize initialise initialization initialisation "
		     "initializer ini begin setup startup " },
	{ WORD_START, " prepare enable start on config configure configuration boot " },
	{ WORD_SLEEP, " sleep exit suspend unprepare disable off deinit uninit shutdown standby " },
	{ WORD_RUNTIME,
	  " main loop test demo rotation rotate direction orientation invert inversion "
	  "scroll brightness contrast resume wake wakeup probe remove font gamma blank " },
	{ WORD_END, " end eof eot stop terminator " },
	{ WORD_COUNT, " n len length count cnt size num nr bytes databytes " },
	{ WORD_8_BIT, " 8 byte char uchar ubyte " },
	{ WORD_16_BIT, " 16 word short ushort uword " },
	{ WORD_WIDTH, " width tftwidth lcdwidth hdisplay hactive hres xres " },
	{ WORD_HEIGHT, " height tftheight lcdheight vdisplay vactive vres yres " },
	{ WORD_OTHER_SIZE,
	  " font char bus data pulse sync mm physical image img icon logo bar line "
	  "buf buffer max ram gram memory " },
	{ WORD_PAGE, " page bank " },
	{ WORD_DC_PIN | WORD_HOST, " dc dcx cd rs " },
	{ WORD_LOW, " low lo l clr clear reset off false " },
	{ WORD_HIGH, " high hi h set on true " },
};

/* Words that are often run together with the next one, as in "writecommand". */
static const char *const prefixes[] = { "write", "wr",	"send", "lcd",	"tft", "oled",
					"spi",	 "set", "read", "init", "w" };

static uint32_t look_up(const char *word, size_t length)
{
	char padded[NAME_MAX_LENGTH + 3] = " ";
	uint32_t bits = 0;

	memcpy(padded + 1, word, length);
	padded[length + 1] = ' ';
	for (size_t i = 0; i < ARRAY_SIZE(vocabulary); i++)
		bits |= strstr(vocabulary[i].words, padded) ? vocabulary[i].bits : 0;
	return bits;
}

static uint32_t word_bits(const char *word, int depth)
{
	uint32_t bits = look_up(word, strlen(word));

	for (size_t i = 0; !bits && depth < 2 && i < ARRAY_SIZE(prefixes); i++) {
		size_t length = strlen(prefixes[i]);

		if (strncmp(word, prefixes[i], length) == 0 && strlen(word) > length + 2 &&
		    (bits = word_bits(word + length, depth + 1)))
			bits |= look_up(word, length);
	}
	/* initb and initr are for two kinds of glass. */
	return !bits && strlen(word) == 5 && strncmp(word, "init", 4) == 0 ? WORD_INIT : bits;
}

/* Copies the next word in lower case. Words end at _, at a capital, and around digits. */
static bool take_word(const char **name, char word[NAME_MAX_LENGTH + 1])
{
	const unsigned char *at = (const unsigned char *)*name + strspn(*name, "_");
	size_t length = 0;

	while (isalnum(*at) && length < NAME_MAX_LENGTH) {
		word[length++] = tolower(*at++);
		if (!isdigit(at[-1]) != !isdigit(*at) ||
		    (isupper(*at) && (islower(at[-1]) || (islower(at[1]) && at[1] != 's'))))
			break;
	}
	word[length] = '\0';
	*name = (const char *)at;
	return length;
}

/* For a name that ends in these two words. */
static uint32_t offset_bits(const char *previous, const char *last)
{
	const char *axis = last, *rest = last + 1;

	if (strlen(previous) == 1) {
		axis = previous;
		rest = last;
	} else if (strlen(last) == 1) {
		rest = previous;
	}
	if (strcmp(rest, "start") != 0 && strcmp(rest, "offset") != 0 && strcmp(rest, "shift") != 0)
		return 0;
	return *axis == 'x' ? WORD_X_OFFSET : *axis == 'y' ? WORD_Y_OFFSET : 0;
}

uint32_t name_words(const char *name, uint32_t *last)
{
	char word[NAME_MAX_LENGTH + 1], previous[NAME_MAX_LENGTH + 1] = "";
	uint32_t bits = WORD_ANY, offset = 0;
	int count = 0;

	*last = 0;
	for (const char *at = name; take_word(&at, word); count++) {
		/* The width in SendData_16Bit counts as its last word. */
		if (strcmp(word, "bit") == 0 || strcmp(word, "bits") == 0)
			continue;
		*last = word_bits(word, 0);
		if (strcmp(previous, "a") == 0 && strcmp(word, "0") == 0)
			*last = WORD_DC_PIN | WORD_HOST;
		bits |= *last;
		offset = offset_bits(previous, word);
		memcpy(previous, word, sizeof(word));
	}
	if (strpbrk(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") &&
	    !strpbrk(name, "abcdefghijklmnopqrstuvwyz"))
		bits |= WORD_CAPITALS;
	bool has_initial =
		count > 1 && (bits & WORD_CAPITALS || (bits & WORD_WRITE && previous[0] != 'a'));

	/* Initials count only at the end: W_C and W_D, U8X8_CAA and U8X8_A, LCD_W and LCD_H. */
	if (has_initial && previous[0] == 'c' && !previous[1 + strspn(previous + 1, "a")])
		*last = WORD_COMMAND;
	else if (has_initial && strlen(previous) == 1)
		*last |= strchr("ad", previous[0]) ? WORD_DATA
			 : previous[0] == 'w'	   ? WORD_WIDTH
			 : previous[0] == 'h'	   ? WORD_HEIGHT
						   : 0;
	/* Ucglib's UCG_C12() sends one command and two parameters, and UCG_A2() two parameters. */
	if (strncmp(name, "UCG_", 4) == 0 && count == 3 && isdigit((unsigned char)previous[0]))
		*last = name[4] == 'C' ? WORD_COMMAND : WORD_DATA;
	if (strstr(name, "tx_param") || strcasestr(name, "gen_wr") || strstr(name, "writeC8") ||
	    strstr(name, "writeC16") || (bits & WORD_WRITE && strcasestr(name, "generic")))
		bits |= WORD_COMMAND;
	if (strstr(name, "_H_RES") || strstr(name, "HOR_RES"))
		bits |= WORD_WIDTH;
	if (strstr(name, "_V_RES") || strstr(name, "VER_RES"))
		bits |= WORD_HEIGHT;
	return bits | *last | offset;
}

/* The names of the MIPI standard as Linux spells them, then those of the data sheets. */
static const struct {
	uint8_t value;
	const char *names[4];
} dcs_names[] = {
	{ 0x00, { "NOP" } },
	{ 0x01, { "SOFT_RESET", "SWRESET", "SWRST" } },
	{ 0x10, { "ENTER_SLEEP_MODE", "SLPIN", "SLEEP_IN" } },
	{ 0x11, { "EXIT_SLEEP_MODE", "SLPOUT", "SLEEP_OUT" } },
	{ 0x12, { "ENTER_PARTIAL_MODE", "PTLON" } },
	{ 0x13, { "ENTER_NORMAL_MODE", "NORON" } },
	{ 0x20, { "EXIT_INVERT_MODE", "INVOFF" } },
	{ 0x21, { "ENTER_INVERT_MODE", "INVON" } },
	{ 0x26, { "SET_GAMMA_CURVE", "GAMSET", "GAMMASET" } },
	{ 0x28, { "SET_DISPLAY_OFF", "DISPOFF" } },
	{ 0x29, { "SET_DISPLAY_ON", "DISPON" } },
	{ 0x2a, { "SET_COLUMN_ADDRESS", "CASET" } },
	{ 0x2b, { "SET_PAGE_ADDRESS", "RASET", "PASET" } },
	{ 0x2c, { "WRITE_MEMORY_START", "RAMWR" } },
	{ 0x2d, { "WRITE_LUT" } },
	{ 0x30, { "SET_PARTIAL_ROWS", "PTLAR" } },
	{ 0x33, { "SET_SCROLL_AREA", "VSCRDEF" } },
	{ 0x34, { "SET_TEAR_OFF", "TEOFF" } },
	{ 0x35, { "SET_TEAR_ON", "TEON" } },
	{ 0x36, { "SET_ADDRESS_MODE", "MADCTL" } },
	{ 0x37, { "SET_SCROLL_START", "VSCRSADD", "VSCSAD" } },
	{ 0x38, { "EXIT_IDLE_MODE", "IDMOFF" } },
	{ 0x39, { "ENTER_IDLE_MODE", "IDMON" } },
	{ 0x3a, { "SET_PIXEL_FORMAT", "COLMOD", "PIXFMT" } },
	{ 0x44, { "SET_TEAR_SCANLINE", "TESCAN" } },
	{ 0x51, { "SET_DISPLAY_BRIGHTNESS", "WRDISBV" } },
	{ 0x53, { "WRITE_CONTROL_DISPLAY", "WRCTRLD" } },
	{ 0x55, { "WRITE_POWER_SAVE", "WRCABC" } },
	{ 0x5e, { "SET_CABC_MIN_BRIGHTNESS", "WRCABCMB" } },
	/* Parameters. */
	{ 0x80, { "MADCTL_MY", "MAD_MY", "CMD_MY_BIT" } },
	{ 0x40, { "MADCTL_MX", "MAD_MX", "CMD_MX_BIT" } },
	{ 0x20, { "MADCTL_MV", "MAD_MV", "CMD_MV_BIT" } },
	{ 0x10, { "MADCTL_ML", "MAD_ML", "CMD_ML_BIT" } },
	{ 0x08, { "MADCTL_BGR", "MAD_BGR", "CMD_BGR_BIT" } },
	{ 0x04, { "MADCTL_MH", "MAD_MH", "CMD_MH_BIT" } },
	{ 0x00, { "MADCTL_RGB", "MAD_RGB", "DCS_TEAR_MODE_VBLANK" } },
	{ 0x01, { "DCS_TEAR_MODE_VHBLANK" } },
	{ 0x03, { "DCS_PIXEL_FMT_12BIT" } },
	{ 0x05, { "DCS_PIXEL_FMT_16BIT" } },
	{ 0x06, { "DCS_PIXEL_FMT_18BIT" } },
	{ 0x07, { "DCS_PIXEL_FMT_24BIT" } },
};

static bool ends_with_word(const char *name, const char *word)
{
	size_t length = strlen(name), tail = strlen(word);

	return length >= tail && strcmp(name + length - tail, word) == 0 &&
	       (length == tail || name[length - tail - 1] == '_');
}

bool name_constant(const char *name, int64_t *value)
{
	static const char *const ones[] = { "true", "True", "TRUE", "portTICK_PERIOD_MS",
					    "portTICK_RATE_MS" };
	static const char *const zeros[] = { "false", "False", "FALSE" };

	for (size_t i = 0; i < ARRAY_SIZE(ones) + ARRAY_SIZE(zeros); i++) {
		*value = i < ARRAY_SIZE(ones);
		if (strcmp(name, *value ? ones[i] : zeros[i - ARRAY_SIZE(ones)]) == 0)
			return true;
	}
	/* Data sheets write B2h. */
	if (strlen(name) == 3 && strspn(name, "0123456789ABCDEF") == 2 && strchr("hH", name[2])) {
		*value = strtol(name, NULL, 16);
		return true;
	}
	/* Arduino writes B00001100. */
	if (name[0] == 'B' && strlen(name) == 9 && strspn(name + 1, "01") == 8) {
		*value = strtol(name + 1, NULL, 2);
		return true;
	}
	/* These controllers use some of the same names for other commands. */
	if (strstr(name, "SSD1") || strstr(name, "SH11") || strstr(name, "ST75"))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(dcs_names); i++) {
		*value = dcs_names[i].value;
		for (const char *const *each = dcs_names[i].names; *each; each++) {
			if (ends_with_word(name, *each))
				return true;
		}
	}
	return false;
}

int name_dcs_helper(const char *name)
{
	const char *rest = strstr(name, "_dcs_");

	for (size_t i = 0; rest && i < ARRAY_SIZE(dcs_names); i++) {
		const char *standard = dcs_names[i].names[0], *at = rest + strlen("_dcs_");

		if (strncasecmp(at, standard, strlen(standard)) == 0)
			return dcs_names[i].value;
	}
	return -1;
}

double name_time_unit(const char *name)
{
	static const struct {
		double ms;
		const char *words;
	} units[] = {
		{ 1, " ms nms xms msec msecs millis milliseconds msleep mdelay delayms " },
		{ 1e-3, " us nus xus usec usecs micros microseconds usleep udelay delayus " },
		{ 1e-6, " ns ndelay " },
		{ 1000, " s sec secs seconds ssleep " },
	};
	char word[NAME_MAX_LENGTH + 3] = " ";
	double factor = 1;
	bool follows_delay = false;

	while (take_word(&name, word + 1)) {
		bool is_delay = word_bits(word + 1, 0) & WORD_DELAY;

		memcpy(word + strlen(word), " ", 2);
		for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
			/* The S of ST7735S is no unit. */
			if (strstr(units[i].words, word) && (word[2] != ' ' || !*name))
				return units[i].ms * factor;
		}
		/* The number in delay_5ms is a factor, but that in ili9341_ms is not. */
		bool is_factor = follows_delay ? isdigit((unsigned char)word[1])
					       : strstr(" 10 100 ", word) != NULL;

		factor = is_factor ? strtod(word, NULL) : 1;
		follows_delay = is_delay;
	}
	return 0;
}
