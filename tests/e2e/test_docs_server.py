"""The examples and links of the manual."""
import os
import re
import subprocess
import sys

import pytest

from harness import BUILD, PATIENCE, SOURCE

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md")),
         *sorted(SOURCE.glob("docs/man/*.scd"))]


def blocks(page, language=r"\w*"):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.M | re.S)


def config_examples():
    for page in PAGES:
        for number, text in enumerate(blocks(page)):
            if re.search(r"^\[(output|displayd|limits)\b", text, re.M):
                yield pytest.param(text, id=f"{page.name}-{number}")
    shipped = (SOURCE / "systemd/displayd.conf").read_text()
    for number, block in enumerate(re.findall(r"^;backend.*?\n(?!;)", shipped, re.M | re.S)):
        yield pytest.param("[output]\n" + block.replace(";", ""), id=f"displayd.conf-{number}")


@pytest.mark.parametrize("text", config_examples())
def test_a_config_example_is_valid(folder, text):
    (folder / "conf").write_text(text if "[output" in text else text + "[output]\n")
    done = subprocess.run([BUILD / "displayd", "--config", folder / "conf", "--check"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_protocol_pages_program_runs_on_stock_protobuf(daemon, folder):
    subprocess.run(["protoc", f"--proto_path={SOURCE / 'proto'}", "--python_out=.",
                    "display.proto"], cwd=folder, check=True)
    [program] = blocks(SOURCE / "docs/protocol.md", "python")
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=folder, env=daemon.env,
                                      timeout=PATIENCE)
    assert printed == b"OUTCOME_PRESENTED\n"
    assert daemon.capture().getbbox() == (10, 20, 74, 52)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if page.suffix == ".md"],
                         ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.plain_build
def test_the_demo_runs(folder):
    printed = subprocess.check_output(
        [sys.executable, "-B", SOURCE / "client/demo/demo.py", BUILD, folder / "demo.png"],
        env=dict(os.environ, PYTHONPATH=str(SOURCE / "client/python")), timeout=PATIENCE, text=True)
    ours, whole = map(int, re.findall(r"(\d+) kB each", printed))
    assert whole == 461 and 0 < ours < whole / 2 and (folder / "demo.png").exists()
