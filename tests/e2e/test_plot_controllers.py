"""The trace plot follows the addresses of each small controller."""
import pytest

from test_bringup import run, simulate, strokes


def drawn_rows(start, folder, panel, hz):
    daemon = simulate(start, f"spi-hz={hz}", "sync=none", panel=panel,
                      flags=["--trace", folder / "trace"])
    daemon.ctl("pattern", "--frames", 1)
    daemon.stop()
    svg = run(folder, "trace", "plot", folder / "trace").stdout
    return [y for line in strokes(svg, "torn")[1:] for y in line[1::2]]


# The plot is 200 high for all rows of the GRAM, of which an SSD1322's glass has half.
# At these clocks a frame takes several scans, so it is drawn as torn.
@pytest.mark.parametrize("panel, hz, bottom", [
    ("sh1106", 100000, 200), ("ssd1351", 3000000, 200), ("ssd1331", 1000000, 200),
    ("ssd1327", 800000, 200), ("ssd1322", 800000, 100), ("ili9225", 8000000, 200)])
def test_a_whole_frame_runs_from_the_first_row_to_the_last(start, folder, panel, hz, bottom):
    rows = drawn_rows(start, folder, panel, hz)
    assert min(rows) == 0 and 0.9 * bottom < max(rows) <= bottom
