"""What ordinary users may do, judged by the credentials of real connections."""
import os
import signal

import pytest

from wire import Client, Refused, Ring

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")

ADMINS, DISPLAY = 61000, 61001
USER, OTHER_USER = 62000, 62001
RED, GREEN = (255, 0, 0), (0, 255, 0)


@pytest.fixture
def daemon(start, folder):
    folder.chmod(0o755)
    (folder / "conf").write_text(f"[displayd]\nadmin-group = {ADMINS}\nsocket-group = {DISPLAY}\n")
    return start("--config", folder / "conf")


def as_user(daemon, uid=USER, *groups):
    return Client(daemon, uid=uid, groups=[DISPLAY, *groups])


def test_only_the_sockets_group_can_connect(daemon):
    assert not as_user(daemon).welcome.administrator
    with pytest.raises(AssertionError, match="cannot connect"):
        Client(daemon, uid=USER)


@pytest.mark.parametrize("action, attempt", [
    ("power", lambda client: client.call(set_power=dict(power="POWER_SLEEP"))),
    ("backlight", lambda client: client.call(set_backlight=dict(level=0))),
    ("partial", lambda client: client.call(set_partial_mode={})),
    ("initialise", lambda client: client.call(reinit={})),
    ("rotate", lambda client: client.call(configure_output=dict(rotation=90))),
    ("read raw registers", lambda client: client.call(read_register=dict(index=10, size=1))),
    ("write raw registers", lambda client: client.call(write_register=dict(index=0x28))),
    ("engineering controls", lambda client: client.call(set_control=dict(name="gamma"))),
    ("exclusively", lambda client: Ring(client, 8, 8, exclusive=True)),
    ("z of 1000000", lambda client: client.box(0, 0, 1, 1, RED, z=1000000)),
    ("capture the screen", lambda client: client.capture()),
    ("capture the screen", lambda client: client.capture(glass=True, layers=[client.layer()])),
    ("capture the screen", lambda client: client.call(start_recording=dict(id=1))),
])
def test_an_ordinary_user_is_refused_by_name(daemon, action, attempt):
    with pytest.raises(Refused, match=f"only an administrator may.*{action}.*{USER}") as refusal:
        attempt(as_user(daemon))
    assert refusal.value.code == "DENIED"


@pytest.mark.native
def test_the_configured_group_makes_an_administrator(daemon):
    admin = as_user(daemon, USER, ADMINS)
    admin.box(0, 0, 1, 1, RED, z=1000000)
    assert admin.capture().getpixel((0, 0)) == RED
    admin.call(set_power=dict(power="POWER_SLEEP"))


@pytest.mark.native
def test_a_reload_that_takes_the_role_away_ends_what_it_allowed(daemon, folder):
    former, user = as_user(daemon, USER, ADMINS), as_user(daemon, OTHER_USER)
    former.call(start_recording=dict(id=1))
    (folder / "conf").write_text("[output main]\n")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_notification("READY=1")
    with pytest.raises(Refused, match="no longer an administrator") as refusal:
        former.reply(99)
    assert refusal.value.fatal
    user.call(ping={})


def test_users_see_and_capture_only_their_own_layers(daemon):
    user, other = as_user(daemon), as_user(daemon, OTHER_USER)
    own = user.box(0, 0, 8, 8, RED, z=999998)
    other.box(0, 0, 8, 8, GREEN, z=999999)
    assert user.capture(layers=[own]).getpixel((0, 0)) == RED
    assert [entry["uid"] for entry in user.records("LAYER") + user.records("CLIENT")] == [USER] * 2
    with pytest.raises(Refused, match="another user's layer"):
        user.capture(layer_handles=[other.records("LAYER")[0]["handle"]])


def test_kept_layers_names_are_per_user(daemon):
    user, other, root = as_user(daemon), as_user(daemon, OTHER_USER), Client(daemon)
    user.box(0, 0, 8, 8, RED, user.layer(name="logo", keep=True))
    other.box(8, 0, 8, 8, GREEN, other.layer(name="logo", keep=True))
    with pytest.raises(Refused, match="another user's kept layer"):
        other.commit(remove_kept=[dict(name="logo", uid=USER)])
    assert len(root.records("LAYER")) == 2
    root.commit(remove_kept=[dict(name="logo", uid=USER)])
    assert [layer["uid"] for layer in root.records("LAYER")] == [OTHER_USER]
