"""Marks for tests of what displayctl can be built without."""
import pytest

from harness import BUILD

PROGRAM = (BUILD / "displayctl").read_bytes()
needs_pixbuf = pytest.mark.skipif(b"libgdk_pixbuf" not in PROGRAM, reason="built without pixbuf")
needs_text = pytest.mark.skipif(b"libfcft" not in PROGRAM, reason="built without text")
