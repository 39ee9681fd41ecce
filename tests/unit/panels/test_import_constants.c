/* Constants and conditions in source. Every sequence here is invented. */
#include "tests/support/test_main.h"
#include "tests/unit/panels/import_example.h"

static const struct example constants[] = {
	{ "#define A (1 << 4) + 2\nenum { B = A * 2, C };\nconst int D = ~0 & 0x0F;\ncmd(0x11); "
	  "cmd(0xB2); data(B); data(C); data(D ? 010 : 9); data((u8)0x1FE); data('A');",
	  "11|B2 14 15 08 FE 41" },
	{ "#define HI(x) ((x) >> 8)\nint lo(int x) { return x % 256; }\nvoid init() { cmd(0x11); "
	  "cmd(0x44); data(HI(300)); data(lo(300)); }",
	  "11|44 01 2C" },
	{ "#ifndef OTHER\ncmd(0x11);\n#else\ncmd(0x10);\n#endif", "11",
	  "Line 1: OTHER is not defined" },
	{ "#ifndef OTHER\ncmd(0x11);\n#else\ncmd(0x29);\n#endif", "29", .define = "OTHER" },
	{ "#ifdef RGB\n#define ORDER 0\n#else\n#define ORDER 8\n#endif\nvoid init() { cmd(0x36); "
	  "data(ORDER); }",
	  "36 08", "Line 1: RGB is not defined" },
	{ "#define M 1\n#if M == 2\ncmd(0x20);\n#elif defined(M) && "
	  "M\ncmd(0x21);\n#else\ncmd(0x13);\n#endif",
	  "20", .define = "M=2" },
	{ "#if 0\ncmd(0x10);\n#if 1\ncmd(0x28);\n#endif\n#else\ncmd(0x11);\n#endif", "11" },
	{ "#ifdef USE_LCD\nvoid init() { cmd(0x11); }\n#endif", "11",
	  "USE_LCD is taken to be defined" },
	{ "#if T == 1\ncmd(0x11);\n#elif T == 2\ncmd(0x29);\n#endif",
	  "!in:1: no init sequence is here unless this #if holds one, and T is not defined" },
	{ "cmd(0x11);\n#ifdef A\ncmd(0x29);", "!in:2: this #ifdef has no #endif" },
	{ "cmd(0x11);\ncmd(XY_VCOM); data(1);", "!in:2: XY_VCOM is not defined; add --header" },
	{ "cmd(0x36);\ndata(TFT_MAD_COLOR_ORDER);", "!in:2: TFT_MAD_COLOR_ORDER is not defined" },
	{ "cmd(0x11); cmd(XY_VCOM); data(1);", "11|BB 01",
	  .header = "#ifndef H\n#define H\n#define XY_VCOM 0xBB\n#endif\n" },
	{ "#define V 0xBB\ncmd(0x11); cmd(0xB7); data(LEVEL);", "11|B7 BB", .define = "LEVEL=V" },
	{ "cmd(0x36);\nif (TURN == 0) data(0); else data(0xC0);", "!in:2: TURN is not defined" },
	{ "cmd(0x36); if (TURN == 0) data(0); else if (TURN == 1) data(0xC0); else data(8);",
	  "36 C0", .define = "TURN=1" },
	{ "void turn(int r) { switch (r) { case 0: cmd(0x36); data(8); break; case 1: cmd(0x36); "
	  "data(0xC8); break; } }\n"
	  "void init() { cmd(0x11); turn(1); }",
	  "11|36 C8" },
	{ "void init() { cmd(0x11); if (inverted) cmd(0x21); else cmd(0x20); }", "11",
	  "inverted is not a constant" },
	{ "void init() {\nif (dev.id == 0x9341) { cmd(0xC0); data(1); } else { cmd(0xC1); data(2); "
	  "} }",
	  "!in:2: the commands depend on a condition: id" },
	{ "void init() { dev.id = read_id(); cmd(0x11); if (dev.id == 0x9341) { cmd(0xC0); "
	  "data(1); } else cmd(0xC1); }",
	  "11|C0 01", .define = "dev.id=0x9341" },
	{ "void init() { if (open_bus() == 0) { cmd(0x11); cmd(0xC0); data(1); } }", "11|C0 01",
	  "is taken, although" },
	{ "def init(self, bgr=True, size=(1, 2)):\n  if size not in [(1, 2)]: return\n  "
	  "self.cmd(0x36)\n  self.data(8 if bgr and not None else 0)\n",
	  "36 08", "default values" },
	{ "def init(self, bgr=True):\n  self.cmd(0x36)\n  self.data({True: 8, False: 0}[bgr])\n",
	  "36 00", .define = "bgr=False" },
	/* In GBK and Shift-JIS, a character may end in a backslash. */
	{ "cmd(0x11); // \x95\x5c\ncmd(0x29); /* \xb3\xf5 */", "11|29" },
	{ "cmd(0x11); // joined \\\ncmd(0x10);\ncmd(0x29);", "11|29" },
	{ "#define A B\n#define B A\ncmd(A);", "!A is not defined" },
	{ "void init() { cmd(0x11); init(); }", "11" },
	{ "void init() { cmd(0x11); if (1) goto on; cmd(0x10); on: cmd(0x29); }", "11|29" },
	{ "def init(s):\n"
	  "  m = max(8, 0x48)\n"
	  "  s.cmd(0x36, m.to_bytes(1, 'big'))\n"
	  "  s.cmd(0xB2, int.to_bytes(min(258, 300), 2, 'little'))\n",
	  "36 48|B2 02 01" },
	{ "def init(s):\n"
	  "  g = [1, 2, 3, 4]\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, g[1:-1])\n"
	  "  s.cmd(0xB3, g[:1] + g[3:])\n",
	  "11|B2 02 03|B3 01 04" },
	{ "def init(s):\n"
	  "  o = {(8, 8): dict(v=1), (8, 9): dict(v=2)}.get((8, 9))\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, o['v'])\n",
	  "11|B2 02" },
	{ "class A:\n"
	  "  OFF = 0xAE\n"
	  "class B:\n"
	  "  OFF = 8\n"
	  "def init(s):\n"
	  "  s.command(s.names.OFF, 0x8D, 0x14)\n",
	  "!in:6: OFF has several values" },
	{ "def init(s):\n"
	  "  a, b = 1, 2\n"
	  "  s.cmd(0x11)\n"
	  "  s.cmd(0xB2, b, a)\n",
	  "11|B2 02 01" },
};

START_TEST(constants_and_conditions)
{
	check_example(&constants[_i]);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, constants_and_conditions, 0, ARRAY_SIZE(constants));
}
