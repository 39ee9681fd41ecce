/* Follows the address commands in a trace, to find the panel rows that each write reaches. */
#include "client/displayctl/bringup/addressing.h"

#include "common/util.h"

#define MADCTL_MY 0x80
#define MADCTL_MV 0x20
#define MADCTL_ML 0x10
#define SOLOMON_REMAP 0xa0
#define SOLOMON_OFF 0xae
#define SOLOMON_ON 0xaf
/* Which opens its pixels. */
#define SSD1306_NOP 0xe3
/* A page, the low half of a column and its high half, without their values. */
#define PAGE_ADDRESS 0xb00010
#define PAGE_ADDRESS_MASK 0xf0f0f0
#define ILI9225_COLUMNS 176
#define SSD1331_COLUMNS 96

void addressing_init(struct addressing *addressing, int columns, int rows)
{
	*addressing = (struct addressing){ columns, rows, .right = columns - 1, .bottom = rows - 1,
					   .bits_per_column = 16 };
}

static void begin_pixels(struct addressing *addressing)
{
	addressing->takes_pixels = true;
	addressing->offset = 0;
}

static void follow_index(struct addressing *addressing, unsigned int index, const uint8_t *value)
{
	int *const edges[] = { &addressing->left, &addressing->right, &addressing->top,
			       &addressing->bottom };

	if (index == 0x16 || index == 0x17) {
		*edges[index == 0x16 ? 0 : 2] = value[1];
		*edges[index == 0x16 ? 1 : 3] = value[0];
	} else if (index >= 0x50 && index <= 0x53) {
		*edges[index - 0x50] = value[0] << 8 | value[1];
	} else if (index >= 0x36 && index <= 0x39 && addressing->columns == ILI9225_COLUMNS) {
		*edges[(index - 0x36) ^ 1] = value[0] << 8 | value[1];
	} else if (index == 0x07) {
		addressing->is_off = (value[1] & 3) != 3;
	} else if (index == 0x22) {
		begin_pixels(addressing);
	}
}

/* Their windows are two bytes, which no DCS command with these codes takes. */
static void follow_solomon(struct addressing *addressing, unsigned int command, const uint8_t *ends)
{
	if (command == 0x15 || command == 0x21) {
		addressing->left = ends[0];
		addressing->right = ends[1];
	} else if (command == 0x75 || command == 0x22) {
		addressing->top = ends[0];
		addressing->bottom = ends[1];
	} else {
		return;
	}
	addressing->is_paged = command == 0x21 || command == 0x22;
	addressing->is_oled = addressing->has_remap && !addressing->is_paged;
	addressing->bits_per_column = addressing->is_paged ? 8 : addressing->is_oled ? 16 : 24;
}

/* The SH1106 and its like have no window: each write starts at an address, within one page. */
static void follow_page_address(struct addressing *addressing, unsigned int command, size_t size)
{
	addressing->recent = size ? 0 : addressing->recent << 8 | command;
	if ((addressing->recent & PAGE_ADDRESS_MASK) != PAGE_ADDRESS)
		return;
	addressing->is_paged = true;
	addressing->bits_per_column = 8;
	addressing->top = addressing->bottom = addressing->recent >> 16 & 0x0f;
	begin_pixels(addressing);
}

void addressing_follow_data(struct addressing *addressing)
{
	int64_t columns = addressing->right - addressing->left + 1;
	int64_t rows = addressing->bottom - addressing->top + 1;

	if (!addressing->is_oled)
		return;
	/* Without a write command it is an SSD1331, or an SSD1327 with two greys in a byte. */
	if (!addressing->takes_pixels)
		addressing->bits_per_column = addressing->columns == SSD1331_COLUMNS ? 16 : 8;
	if (!addressing->takes_pixels ||
	    addressing->offset >= columns * rows * addressing->bits_per_column / 8)
		begin_pixels(addressing);
}

static void follow_dcs(struct addressing *addressing, unsigned int command, const uint8_t *bytes)
{
	static const int depths[] = { 16, 4, 8, 12, 16, 16, 24, 24 };

	switch (command) {
	case 0x28:
	case 0x29:
	case 0x11:
		addressing->is_off = command != 0x29;
		break;
	case 0x2a:
		addressing->left = bytes[0] << 8 | bytes[1];
		addressing->right = bytes[2] << 8 | bytes[3];
		break;
	case 0x2b:
		addressing->top = bytes[0] << 8 | bytes[1];
		addressing->bottom = bytes[2] << 8 | bytes[3];
		break;
	case 0x2c:
	case 0x5c:
		begin_pixels(addressing);
		break;
	case 0x3c:
		addressing->takes_pixels = true;
		break;
	case 0x12:
	case 0x13:
		addressing->scrolling.is_on = false;
		break;
	case 0x33:
		addressing->scrolling.top = bytes[0] << 8 | bytes[1];
		addressing->scrolling.height = bytes[2] << 8 | bytes[3];
		break;
	case 0x37:
		addressing->scrolling.pointer = bytes[0] << 8 | bytes[1];
		addressing->scrolling.is_on = true;
		break;
	case 0x36:
		addressing->madctl = bytes[0];
		break;
	case 0x3a:
		addressing->bits_per_column = depths[bytes[0] & 7];
		break;
	default:
		break;
	}
}

void addressing_follow(struct addressing *addressing, unsigned int command, bool is_index,
		       const uint8_t parameters[4], size_t size)
{
	addressing->takes_pixels = false;
	if (is_index) {
		follow_index(addressing, command, parameters);
		return;
	}
	if (size == 0 && (command == SOLOMON_OFF || command == SOLOMON_ON))
		addressing->is_off = command == SOLOMON_OFF;
	if (command == SSD1306_NOP && addressing->is_paged)
		begin_pixels(addressing);
	addressing->has_remap |= command == SOLOMON_REMAP && size > 0;
	follow_page_address(addressing, command, size);
	if (size == 2)
		follow_solomon(addressing, command, parameters);
	if (!addressing->is_paged)
		follow_dcs(addressing, command, parameters);
}

float addressing_line(const struct addressing *addressing)
{
	int width = MAX(addressing->right - addressing->left + 1, 1);
	double row = addressing->top +
		     (double)addressing->offset * 8 / (width * addressing->bits_per_column);
	bool is_reversed = !(addressing->madctl & MADCTL_MY) != !(addressing->madctl & MADCTL_ML);

	if (addressing->is_paged)
		row *= 8;
	/* Each row of the window then crosses the gate lines, so only progress can be shown. */
	if (addressing->madctl & MADCTL_MV)
		row = addressing->left + (row - addressing->top) * width /
						 MAX(addressing->bottom - addressing->top + 1, 1);
	row = MIN(row, addressing->rows);
	return (float)(is_reversed ? addressing->rows - row : row);
}

int scrolling_distance(const struct scrolling *scrolling, int line)
{
	int distance = scrolling->top - scrolling->pointer;

	if (!scrolling->is_on || line < scrolling->top ||
	    line >= scrolling->top + scrolling->height)
		return 0;
	return line < scrolling->pointer ? distance + scrolling->height : distance;
}
